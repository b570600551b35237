import zipfile
from functools import partial
from pathlib import PurePosixPath

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files.archives import Archive
from tests.archives import tarred, zipped

PACKERS = [partial(zipped, compression=zipfile.ZIP_DEFLATED), tarred]


@pytest.fixture
def opened(tmp_path):
    def open_archive(content, **limits):
        (tmp_path / "upload").write_bytes(content)
        return Archive(tmp_path / "upload", **limits)

    return open_archive


@pytest.mark.parametrize("pack", PACKERS)
def test_files_are_found_under_any_folder_and_never_written(opened, pack, tmp_path):
    files = {"./m/a.txt": "1", "m\\deep\\a.txt": "2", "__MACOSX/._a.txt": "3", "../out.txt": "4"}
    archive = opened(pack(files))

    assert archive.folder_of("a.txt") == PurePosixPath("m")
    assert archive.folder_of("b.txt") is None
    assert [*archive.read(archive.names).values()] == [b"1", b"2", b"4"]
    assert [path.name for path in tmp_path.iterdir()] == ["upload"]
    assert not (tmp_path.parent / "out.txt").exists()


def test_links_are_not_followed(opened, tmp_path):
    (tmp_path / "private").write_text("secret")
    archive = opened(tarred({}, links={"a.txt": tmp_path / "private"}))
    assert archive.read([PurePosixPath("a.txt")]) == {}


@pytest.mark.parametrize("pack", PACKERS)
def test_the_limit_counts_unpacked_bytes(opened, pack):
    content = pack({"a": bytes(600_000), "b": bytes(600_000)})
    assert len(content) < 10_000
    with pytest.raises(TooLargeError, match="after decompression"):
        opened(content, max_bytes=1_000_000)


@pytest.mark.parametrize("pack", PACKERS)
def test_damage_and_ambiguity_are_named(opened, pack):
    content = pack({"x/a": bytes(range(256)) * 9, "y/a": "2"})
    with pytest.raises(InvalidInputError, match=r"both x/ and y/"):
        opened(content).folder_of("a")
    for damaged in (content[: len(content) // 2], b"", b"plain text"):
        with pytest.raises(InvalidInputError, match=r"archive|truncated"):
            opened(damaged)
