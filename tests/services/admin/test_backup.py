import os
import subprocess
import sys
from contextlib import closing
from graphlib import TopologicalSorter

import pytest

from app.services.admin.backup import back_up, restore
from app.services.backend import Backend
from app.services.registry.models import delete_model
from app.settings import Settings
from app.storage.snapshots import stored_tables
from syntagma.bundled import bundled_models
from syntagma.core.errors import ConflictError, InvalidInputError
from tests.conftest import DATABASES
from tests.damage import flip, lose, model_file
from tests.samples import train_reviews
from tests.support import ROOT, ok, problem, results, serve_in_thread, upload

URLS = ["/v1/models", "/v1/models/shop", "/v1/datasets", "/v1/jobs", "/v1/collections"]


def state(client):
    search = client.post("/v1/collections/notes/search", json={"queries": ["kite"]})
    answers = results(client, "classify", model="shop", texts=["an awful lamp"])
    return [ok(search), answers, *(ok(client.get(url)) for url in URLS)]


def keep_small(client, backend):
    names = {model["name"] for model in ok(client.get("/v1/models"))["items"]}
    needs = {name: model.dependencies.values() for name, model in bundled_models().items()}
    for name in reversed(list(TopologicalSorter(needs).static_order())):
        if name in names - {"en-encoder", "en-tokenizer"}:
            delete_model(backend, name)


def command(settings, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "app.cli", *map(str, arguments)],
        env={**os.environ, **settings.environment()},
        cwd=ROOT,
        capture_output=True,
        text=True,
        umask=0o022,
    )


@pytest.fixture(scope="module", params=DATABASES)
def saved(request, new_installation, tmp_path_factory):
    """A backup taken from a running server, and what that server answered."""
    settings, path = new_installation(request.param), tmp_path_factory.mktemp("backup") / "b.zip"
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        keep_small(client, backend)
        train_reviews(client, "shop")
        ok(client.put("/v1/collections/notes", json={}))
        documents = [
            {"id": "a", "text": "red kite", "metadata": {"n": 1}},
            {"id": "b", "text": "barn"},
        ]
        ok(client.post("/v1/collections/notes/documents", json={"documents": documents}))
        back_up(backend, path)
        return path, state(client)


def test_a_backup_restores_into_either_database(saved, new_installation, database, tmp_path):
    path, expected = saved
    settings = Settings(data_dir=tmp_path, database_url=new_installation(database).database_url)
    with closing(Backend.open(settings)) as backend:
        restore(backend, path)
        with pytest.raises(ConflictError, match="not empty"):
            restore(backend, path)

    with serve_in_thread(settings) as client:
        assert state(client) == expected
        assert train_reviews(client, "shop") == "shop@2"


def test_a_damaged_backup_restores_nothing(saved, tmp_path):
    content = bytearray(saved[0].read_bytes())
    content[len(content) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(content)
    with closing(Backend.open(Settings(data_dir=tmp_path))) as backend:
        with pytest.raises(InvalidInputError, match="not a whole"):
            restore(backend, tmp_path / "damaged.zip")
        with backend.database.read() as connection:
            assert stored_tables(connection) == []


@pytest.fixture
def shop(new_installation):
    """A running server with the model `shop`, and its backend."""
    settings = new_installation()
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        keep_small(client, backend)
        delete_model(backend, "en-encoder")
        train_reviews(client, "shop")
        yield client, backend


def test_a_backup_names_what_is_damaged_and_saves_the_rest(shop, tmp_path):
    client, backend = shop
    folder, path = backend.settings.data_dir / "artifacts", tmp_path / "state.zip"
    train_reviews(client, "sound", flipped=True)
    dataset = ok(client.get(f"/v1/datasets/{upload(client, 'text', 'One line.')}"))
    flip(folder / model_file(client, "shop@1"))
    lose(folder / dataset["digest"])
    lose(folder / model_file(client, "en-tokenizer@1"))
    path.with_name("state.zip.partial").touch(0o644)

    saving = command(backend.settings, "backup", path)
    target = Settings(data_dir=tmp_path / "new")
    restoring = command(target, "restore", path)
    assert (saving.returncode, restoring.returncode) == (1, 0)
    for report in (saving.stderr, restoring.stderr):
        assert "model shop@1 is damaged" in report
        assert f"dataset {dataset['id']} is missing" in report
        assert "model en-tokenizer" not in report
    restored = list((target.data_dir / "artifacts").iterdir())
    assert {file.stat().st_mode & 0o777 for file in (path, *restored)} == {0o600}

    with serve_in_thread(target) as client:
        assert results(client, "classify", model="sound", texts=["awful"])[0]["label"] == "positive"
        refused = client.post("/v1/classify", json={"model": "shop", "texts": ["awful"]})
        assert "model shop@1 is missing" in problem(refused, 500)["detail"]


def test_replacing_a_backup_keeps_its_good_copy_of_a_damaged_file(shop, tmp_path):
    client, backend = shop
    path, digest = tmp_path / "state.zip", model_file(client, "shop@1")
    assert back_up(backend, path).damaged == ()
    flip(backend.artifacts.path(digest))

    (report,) = back_up(backend, path).damaged
    assert "shop@1" in report
    with closing(Backend.open(Settings(data_dir=tmp_path / "new"))) as other:
        assert restore(other, path).damaged == ()
        assert other.artifacts.fault(digest) is None
