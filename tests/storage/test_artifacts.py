"""How the stores keep files on disk."""

import io
import tempfile
from pathlib import Path

import pytest

from app.storage.artifacts import ArtifactStore, Draft
from app.storage.shared_artifacts import SharedArtifactStore
from tests.damage import flip


def draft_in(folder):
    draft = Draft.copied_from(io.BytesIO(b"private rows"), folder / "draft")
    draft.path.chmod(0o644)
    return draft


def mode(path):
    return path.stat().st_mode & 0o777


def test_only_their_owner_reads_stored_files(tmp_path):
    draft = draft_in(tmp_path)
    ArtifactStore(tmp_path / "files").put(draft)
    assert (mode(tmp_path / "files"), mode(tmp_path / "files" / draft.digest)) == (0o700, 0o600)


def test_the_files_of_an_older_release_become_private(tmp_path):
    draft = draft_in(tmp_path)
    draft.path.rename(tmp_path / draft.digest)
    tmp_path.chmod(0o755)
    assert (mode(ArtifactStore(tmp_path).path(draft.digest)), mode(tmp_path)) == (0o600, 0o700)


def test_a_shared_folder_is_repaired_and_private(tmp_path):
    pytest.importorskip("fsspec")
    first, second = (
        SharedArtifactStore((tmp_path / "shared").as_uri(), tmp_path / cache, 2**20)
        for cache in ("first", "second")
    )
    first.put(draft := draft_in(tmp_path))
    flip(tmp_path / "shared" / draft.digest)
    assert second.fault(draft.digest) == "damaged"

    first.put(draft_in(tmp_path))
    assert second.path(draft.digest).read_bytes() == b"private rows"
    assert [mode(path) for path in tmp_path.glob(f"*/{draft.digest}")] == [0o600] * 3


def test_a_draft_from_another_file_system_replaces_the_file_whole(tmp_path):
    memory = Path("/dev/shm")
    if not memory.is_dir() or memory.stat().st_dev == tmp_path.stat().st_dev:
        pytest.skip("there is no second file system")
    store = ArtifactStore(tmp_path / "files")
    store.put(draft := draft_in(tmp_path))
    path = store.path(draft.digest)
    path.write_bytes(b"damaged")

    with path.open("rb") as reader, tempfile.TemporaryDirectory(dir=memory) as folder:
        store.put(draft_in(Path(folder)))
        assert reader.read() == b"damaged"
    assert (mode(path), path.read_bytes()) == (0o600, b"private rows")
