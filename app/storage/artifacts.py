"""The content-addressed store of files: model artifacts, datasets and uploads."""

import errno
import hashlib
import lzma
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from app.storage.file_modes import make_private
from syntagma.core.errors import SyntagmaError

PRIVATE_FILE = 0o600  # datasets hold users' texts, and models are made from them
_PRIVATE_FOLDER = 0o700


class DamagedFileError(SyntagmaError):
    code = "damaged_artifact"


@dataclass(frozen=True)
class Draft:
    """A finished file in a scratch folder, ready to be stored."""

    path: Path
    digest: str
    size: int

    @classmethod
    def of(cls, path: Path, digest: str | None = None) -> Self:
        """Give the `digest` only if it has just been checked against this file."""
        _sync_file(path)
        return cls(path, digest or file_digest(path), path.stat().st_size)

    @classmethod
    def copied_from(cls, source: IO[bytes], path: Path) -> Self:
        with path.open("wb") as file:
            shutil.copyfileobj(source, file)
        return cls.of(path)


class ArtifactStore:
    """Files are put and removed under the registry lock.

    So a file is whole before the row that points to it commits, and collection never takes one
    that is about to be referenced.
    """

    keeps_packed_files = True

    def __init__(self, root: Path) -> None:
        self._root = root
        self._packed = root / "packed"
        self._verdicts: dict[str, tuple[tuple[int, ...], bool]] = {}
        # Given a digest and "damaged" or "missing", it stores the file again or raises an error.
        self.on_damage: Callable[[str, str], None] | None = None
        root.mkdir(_PRIVATE_FOLDER, parents=True, exist_ok=True)
        make_private(root)

    def check(self) -> None:
        """Raise the reason, if the store cannot be used."""
        self._root.stat()

    def send_ahead(self, draft: Draft) -> Draft:
        """Do the slow part of `put`, if it has one, before the lock is taken."""
        return draft

    def put(self, draft: Draft) -> None:
        """Move a draft in. Replacing a file of the same digest also repairs a damaged one."""
        if not draft.path.exists() and self.has(draft.digest):
            return
        self._root.mkdir(_PRIVATE_FOLDER, exist_ok=True)
        draft.path.chmod(PRIVATE_FILE)
        try:
            draft.path.replace(self._root / draft.digest)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            # Never copy over the old file: a server may have it mapped.
            with self._arriving(draft.digest) as partial:
                shutil.copyfile(draft.path, partial)
                _sync_file(partial)
            draft.path.unlink()
        _sync_folder(self._root)

    def put_packed(self, source: Path, digest: str) -> None:
        """Keep a copy of an xz file, whose content is unpacked when it is first read."""
        if self.has(digest):
            return
        self._packed.mkdir(_PRIVATE_FOLDER, parents=True, exist_ok=True)
        with self._arriving(digest, self._packed) as partial:
            shutil.copyfile(source, partial)
            _sync_file(partial)
        _sync_folder(self._packed)

    def has(self, digest: str) -> bool:
        return (self._root / digest).exists() or (self._packed / digest).exists()

    def seems_whole(self, digest: str, size: int) -> bool:
        """As far as can be told without a download."""
        return self._is_intact(digest)

    def path(self, digest: str) -> Path:
        """Where to read a file, after checking that it is what was stored."""
        fault = self.fault(digest)
        if fault and self.on_damage:
            self.on_damage(digest, fault)
            fault = self.fault(digest)
        if fault:
            raise DamagedFileError(
                f"Stored file {digest} is {fault}. "
                "Restore it from a backup, or upload or import it again."
            )
        return self._root / digest

    def fault(self, digest: str) -> str | None:
        """Either "damaged" or "missing", or None if the file can be read as it was stored."""
        if not self._is_intact(digest):
            self._unpack(digest)
        if self._is_intact(digest):
            return None
        return "damaged" if (self._root / digest).exists() else "missing"

    def sizes(self) -> dict[str, int]:
        paths = [*self._packed.glob("*"), *self._root.iterdir()]
        return {path.name: path.stat().st_size for path in paths if is_digest(path.name)}

    def remove(self, digest: str) -> None:
        (self._root / digest).unlink(missing_ok=True)
        (self._packed / digest).unlink(missing_ok=True)
        self._verdicts.pop(digest, None)

    def _unpack(self, digest: str) -> None:
        """Several processes may do this at once. A damaged packed file counts as missing."""
        packed = self._packed / digest
        with (
            suppress(FileNotFoundError, lzma.LZMAError, EOFError),
            lzma.open(packed) as content,
            self._arriving(digest) as partial,
        ):
            with partial.open("wb") as file:
                shutil.copyfileobj(content, file)
            _sync_file(partial)
        if packed.exists():
            _sync_folder(self._root)
            packed.unlink(missing_ok=True)

    @contextmanager
    def _arriving(self, digest: str, folder: Path | None = None) -> Iterator[Path]:
        """A file to write, which takes its place only once it is complete."""
        self._root.mkdir(_PRIVATE_FOLDER, exist_ok=True)
        partial = self._root / f"partial-{secrets.token_hex(8)}"
        try:
            partial.touch(PRIVATE_FILE)
            yield partial
            partial.replace((folder or self._root) / digest)
        finally:
            partial.unlink(missing_ok=True)

    def _is_intact(self, digest: str) -> bool:
        """A file is hashed again only if it may have changed since the last time."""
        path = self._root / digest
        make_private(path)  # release 0.1.0 stored files for everyone to read
        try:
            status = path.stat()
            state = (status.st_ino, status.st_size, status.st_ctime_ns)
            judged, intact = self._verdicts.get(digest, (None, False))
            if judged != state:
                intact = file_digest(path) == digest
                self._verdicts[digest] = (state, intact)
        except OSError as error:
            if error.errno not in (errno.ENOENT, errno.EIO):  # EIO: the disk cannot read it
                raise
            return False
        return intact


def is_digest(name: str) -> bool:
    return re.fullmatch("[0-9a-f]{64}", name) is not None


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sync_file(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
