"""Which files of a folder or a zip are documents, and their ids."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents.folders import list_folder
from syntagma.formats.documents.zips import list_zip
from tests.archives import zipped
from tests.tasks.huggingface.checkpoints import write_folder

FILES = dict.fromkeys(
    [
        *(
            "README",
            "a/b/Deep.HTML",
            "a/news.md.gz",
            "drafts/plan.md",
            "a/old.txt",
            "cafe\u0301.md",
        ),
        *(".git/notes.md", "a/.draft.md", "~$open.docx", "node_modules/x/README.md"),
        *("__MACOSX/._a.md", "logo.png", "a/logo.png", "slides.pptx"),
    ],
    "text",
)
IDS = {"README", "a/b/Deep.HTML", "a/news.md.gz", "drafts/plan.md", "a/old.txt", "caf\xe9.md"}


def listed_zip(content, max_bytes=None, exclude=()):
    return list_zip(zipfile.ZipFile(io.BytesIO(content)), max_bytes, exclude)


@pytest.mark.parametrize(
    ("exclude", "left_out"),
    [
        ([], set()),
        (["drafts/", "*.txt"], {"drafts/plan.md", "a/old.txt"}),
        (["./a/b"], {"a/b/Deep.HTML"}),
    ],
)
def test_a_folder_and_its_zip_have_the_same_documents(tmp_path, exclude, left_out):
    write_folder(FILES, tmp_path)
    for listing in list_folder(tmp_path, exclude), listed_zip(zipped(FILES), exclude=exclude):
        assert set(listing.entries) == IDS - left_out
        assert listing.warnings() == ["Files of other types were left out: 3 (2 .png, 1 .pptx)."]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such files")
def test_links_pipes_and_odd_names(tmp_path):
    odd = os.fsdecode(b"caf\xe9\n.md")
    files = {"docs/real/a.md": "a", f"docs/{odd}": "b", "private/key.txt": "c"}
    write_folder({**files, "docs/env/pyvenv.cfg": "", "docs/env/LICENSE.txt": "d"}, tmp_path)
    docs = tmp_path / "docs"
    os.mkfifo(docs / "pipe.txt")
    for name, target in {"out": "../private", "loop": ".", "also": "real", "x.md": "gone"}.items():
        (docs / name).symlink_to(target)
    listing = list_folder(docs)
    assert set(listing.entries) == {"real/a.md", r"caf\xe9\x0a.md"}
    assert len(listing.links) == 4
    followed = list_folder(docs, follow_links=True)
    assert set(followed.entries) == {*listing.entries, "out/key.txt"}
    assert list(followed.unreadable) == ["x.md"]


def test_a_folder_that_cannot_be_opened_is_reported(tmp_path, monkeypatch):
    write_folder({"open.md": "a", "closed/b.md": "b"}, tmp_path)
    scandir = os.scandir

    def guarded(path):  # the tests may run as root, whom no mode keeps out
        if path == tmp_path / "closed":
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", guarded)
        listing = list_folder(tmp_path)
    assert list(listing.entries) == ["open.md"]
    assert listing.unreadable == {"closed/": "It cannot be opened: Permission denied."}


def test_names_in_a_zip():
    files = dict.fromkeys(["win\\a.md", "/../b.md", "./b.md", "ZoXX.md", "x" * 600 + ".md"], "text")
    listing = listed_zip(zipped(files).replace(b"ZoXX", "Zoë".encode()))
    assert set(listing.entries) == {"win/a.md", "b.md", "Zoë.md"}
    assert [cause[:12] for cause in listing.unreadable.values()] == ["Two files ha", "The path has"]


def test_a_damaged_member_leaves_the_others_readable():
    entries = listed_zip(
        zipped({"a.md": "first", "b.md": "other"}).replace(b"first", b"worst")
    ).entries
    with pytest.raises(InvalidInputError, match="damaged"):
        entries["a.md"].read()
    assert entries["b.md"].read() == b"other"


def test_only_the_documents_of_a_zip_count_towards_its_limit():
    content = zipped({"a.md": " " * 1000, "film.mp4": " " * 9000}, zipfile.ZIP_DEFLATED)
    assert listed_zip(content, 1000).entries
    with pytest.raises(TooLargeError):
        listed_zip(content, 999)


def test_no_parser_is_imported_until_it_is_used():
    script = "import sys, syntagma.formats.reader; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "syntagma.formats.documents.file_types" in modules
    assert not {"markdown_it", "pypdfium2", "selectolax"} & set(modules)
