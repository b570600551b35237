"""Read files out of a user's zip or tar archive by name. Nothing is written to disk."""

import tarfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files.streams import open_bytes, too_large

MAX_BYTES = 2**31 - 1
MAX_MEMBERS = 10_000


class _Member(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes] | None] | None  # None for a folder, a link or a device


class Archive:
    """The plain files of an archive. `max_bytes` counts all of them, after decompression."""

    def __init__(self, path: Path, max_bytes: int = MAX_BYTES) -> None:
        self._path = path
        self._max_bytes = max_bytes
        with self._files() as files:
            self.names = [name for name, _ in files]

    def folder_of(self, *filenames: str) -> PurePosixPath | None:
        """The outermost folder that holds one of these files."""
        folders = {name.parent for name in self.names if name.name in filenames}
        depth = min((len(folder.parts) for folder in folders), default=0)
        outermost = sorted(folder for folder in folders if len(folder.parts) == depth)
        if len(outermost) > 1:
            raise InvalidInputError(
                f"file: both {outermost[0]}/ and {outermost[1]}/ hold {filenames[0]}. "
                "Archive only one of them."
            )
        return outermost[0] if outermost else None

    def read(self, names: Collection[PurePosixPath]) -> dict[PurePosixPath, bytes]:
        """Those of the files that exist. Ask for all at once: each call unpacks a tar again."""
        with self._files() as files:
            return {name: _content(member) for name, member in files if name in names}

    @contextmanager
    def _files(self) -> Iterator[Iterator[tuple[PurePosixPath, _Member]]]:
        with self._path.open("rb") as file:
            is_zip = file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
        members = _zip_members(self._path) if is_zip else _tar_members(self._path, self._max_bytes)
        try:
            with closing(members):
                yield self._within_limits(members)
        except (
            *(zipfile.BadZipFile, tarfile.TarError, zlib.error),
            *(EOFError, NotImplementedError, UnicodeDecodeError),
        ) as error:
            raise InvalidInputError(
                f"file: it is not a whole zip or tar.gz archive ({error}). "
                "Archive the model's folder, and send that."
            ) from None

    def _within_limits(self, members: Iterator[_Member]) -> Iterator[tuple[PurePosixPath, _Member]]:
        total = 0
        for count, member in enumerate(members, 1):
            total += member.size
            if total > self._max_bytes:
                raise too_large(self._max_bytes)
            if count > MAX_MEMBERS:
                raise TooLargeError(
                    f"file: it holds over {MAX_MEMBERS:,} files. Archive only the model's folder."
                )
            name = PurePosixPath(member.name.replace("\\", "/"))
            # macOS adds a hidden "._" twin for each file.
            if member.open and not name.name.startswith("._"):
                yield name, member


def _content(member: _Member) -> bytes:
    file = member.open() if member.open else None
    assert file is not None
    with file:
        return file.read(member.size)  # a false size cannot make this unpack more


def _zip_members(path: Path) -> Generator[_Member, None, None]:
    with zipfile.ZipFile(path) as archive:
        for entry in archive.infolist():
            is_encrypted = entry.flag_bits & 1
            if is_encrypted or entry.compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise InvalidInputError(
                    "file: the zip has a password or an unusual compression method. "
                    "Archive the folder again with the default settings."
                )
            opener = None if entry.is_dir() else partial(archive.open, entry)
            yield _Member(entry.filename, entry.file_size, opener)


def _tar_members(path: Path, max_bytes: int) -> Generator[_Member, None, None]:
    with (
        open_bytes(path, max_bytes=max_bytes) as stream,
        tarfile.open(fileobj=stream, mode="r|", bufsize=2**16) as archive,
    ):
        for entry in archive:
            is_plain = entry.isfile() and not entry.issparse()
            opener = partial(archive.extractfile, entry) if is_plain else None
            yield _Member(entry.name, entry.size, opener)
