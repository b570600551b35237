"""A stored model of every released algorithm, and every bundled model, answers as it did."""

import hashlib
import json
import lzma
import shutil
import subprocess
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest

from app.nlp.similarity.wordllama import wordllama_artifact
from tests.releases.recording import assert_answers_as_recorded, assert_mostly_holds, read_recording
from tests.support import ROOT, serve_in_thread

FOLDER = Path(__file__).parent
RELEASES = sorted(path.name for path in FOLDER.glob("[0-9]*"))
RECORDINGS = {
    (release, kind): read_recording(FOLDER / release / f"{kind}.json.xz")
    for release in RELEASES
    for kind in ("models", "bundled")
}


def git(*arguments):
    """The command's output, or None if it fails or Git is not installed."""
    if shutil.which("git") is None:
        return None
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True)
    return done.stdout if done.returncode == 0 else None


def recover(path, blob):
    """Write a released artifact that is no longer bundled."""
    if blob is None:
        wordllama_artifact().write(path)
    elif packed := git("cat-file", "blob", blob):
        path.write_bytes(lzma.decompress(packed))
    elif git("rev-parse", "--is-shallow-repository", "--show-prefix") == b"false\n\n":
        pytest.fail(f"Git's history has lost the released artifact {path.name}.")
    else:
        pytest.skip(f"The released artifact {path.name} needs a clone with its whole history.")
    assert hashlib.sha256(path.read_bytes()).hexdigest() == path.name


@pytest.fixture(scope="module")
def opened(new_installation):
    """Serves a frozen data folder, with the artifacts that its release bundled."""
    with ExitStack() as servers:

        @cache
        def serve(release, kind):
            settings = new_installation()
            shutil.unpack_archive(FOLDER / release / f"{kind}.zip", settings.data_dir)
            for digest, blob in RECORDINGS[release, kind].get("artifacts", {}).items():
                if not (path := settings.data_dir / "artifacts" / digest).exists():
                    recover(path, blob)
            return servers.enter_context(serve_in_thread(settings))

        yield serve


@pytest.mark.parametrize(
    ("release", "kind", "name"),
    [(*key, name) for key, recording in RECORDINGS.items() for name in recording["subjects"]],
)
def test_it_answers_as_it_did(opened, release, kind, name):
    assert_answers_as_recorded(opened(release, kind), RECORDINGS[release, kind], name)


@pytest.mark.parametrize("release", RELEASES)
def test_every_algorithm_and_operation_has_recorded_answers(release):
    surface = json.loads((FOLDER / release / "surface.json").read_bytes())
    small = RECORDINGS[release, "models"]["subjects"].values()
    bundled = RECORDINGS[release, "bundled"]["subjects"]

    assert {each.get("algorithm") for each in small} - {None} == set(surface["algorithms"])
    assert {answer[0] for each in small for answer in each["answers"]} >= set(surface["operations"])
    for operation, default_model in surface["operations"].items():
        if default_model is not None:
            assert operation in [answer[0] for answer in bundled[default_model]["answers"]]


@pytest.mark.parametrize(
    ("old", "new", "allowed"),
    [
        ('"upos": "AUX"', '"upos": "VERB"', True),
        ('"text": "kettle"', '"text": "kettl"', False),
        ('"deprel": "', '"deprel": "x', False),
    ],
)
def test_another_processor_may_change_only_a_few_labels(old, new, allowed):
    _, _, expected = RECORDINGS["0.1.0", "bundled"]["subjects"]["en-parser"]["answers"][0]
    found = json.loads(json.dumps(expected).replace(old, new))
    assert found != expected
    if allowed:
        assert_mostly_holds(found, expected)
    else:
        with pytest.raises(AssertionError):
            assert_mostly_holds(found, expected)
