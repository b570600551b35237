"""What each release stored still opens, and gives the answers that it gave then."""

import json
import shutil
from contextlib import closing

import pytest

from app.services.backend import Backend
from app.services.backup import restore
from tests.releases.freeze import RELEASES, answer
from tests.support import assert_holds, import_model, serve_in_thread, succeeded

each_release = pytest.mark.parametrize(
    "release", sorted(RELEASES.glob("[0-9]*")), ids=lambda folder: folder.name
)


def answers_of(release):
    return [json.loads(line) for line in (release / "answers.jsonl").read_text().splitlines()]


def assert_answers_as_before(settings, release):
    with serve_in_thread(settings) as client:
        for *request, expected in answers_of(release):
            assert_holds(answer(client, *request), expected, request[1])


@each_release
def test_its_data_folder_opens(release, new_installation):
    settings = new_installation()
    shutil.unpack_archive(release / "data.zip", settings.data_dir)
    assert_answers_as_before(settings, release)


@each_release
def test_its_backup_restores(release, new_installation, database):
    settings = new_installation(database)
    with closing(Backend.open(settings)) as backend:
        restore(backend, release / "backup.zip")
    assert_answers_as_before(settings, release)


@each_release
def test_its_export_imports(release, client):
    archive = (release / "kneser_ney.zip").read_bytes()
    model = succeeded(client, import_model(client, f"from-{release.name}", archive, "syntagma"))
    method, url, body, (expected,) = next(a for a in answers_of(release) if a[1] == "/v1/lm/score")
    (found,) = answer(client, method, url, {**body, "model": model["model"]})
    assert_holds(found["results"], expected["results"], url)
