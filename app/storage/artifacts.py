"""The content-addressed store of files: model artifacts, datasets and uploads."""

import hashlib
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from app.errors import SyntagmaError


class DamagedFileError(SyntagmaError):
    code = "damaged_artifact"


@dataclass(frozen=True)
class Draft:
    """A finished file in a scratch folder, ready to be stored."""

    path: Path
    digest: str
    size: int

    @classmethod
    def of(cls, path: Path) -> Self:
        with path.open("r+b") as file:
            os.fsync(file.fileno())
        return cls(path, file_digest(path), path.stat().st_size)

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

    def __init__(self, root: Path) -> None:
        self._root = root
        self._verified: dict[str, tuple[int, ...]] = {}
        root.mkdir(parents=True, exist_ok=True)

    def send_ahead(self, draft: Draft) -> Draft:
        """Do the slow part of `put`, if it has one, before the lock is taken."""
        return draft

    def put(self, draft: Draft) -> None:
        """Move a draft in. Replacing a file of the same digest also repairs a damaged one."""
        if not draft.path.exists() and self.has(draft.digest):
            return
        shutil.move(draft.path, self._root / draft.digest)
        _sync_folder(self._root)

    def has(self, digest: str) -> bool:
        return (self._root / digest).exists()

    def path(self, digest: str) -> Path:
        """Where to read a file, after checking that it is what was stored."""
        path = self._root / digest
        if not self._is_intact(digest):
            raise DamagedFileError(
                f"Stored file {digest} is {'damaged' if path.exists() else 'missing'}. "
                "Restore it from a backup, or upload or import it again."
            )
        return path

    def sizes(self) -> dict[str, int]:
        return {
            path.name: path.stat().st_size for path in self._root.iterdir() if is_digest(path.name)
        }

    def remove(self, digest: str) -> None:
        (self._root / digest).unlink(missing_ok=True)
        self._verified.pop(digest, None)

    def _is_intact(self, digest: str) -> bool:
        """A file is hashed again only if it may have changed since it was last found whole."""
        path = self._root / digest
        try:
            status = path.stat()
            state = (status.st_ino, status.st_size, status.st_ctime_ns)
            if self._verified.get(digest) != state and file_digest(path) == digest:
                self._verified[digest] = state
        except FileNotFoundError:
            return False
        return self._verified.get(digest) == state


def is_digest(name: str) -> bool:
    return re.fullmatch("[0-9a-f]{64}", name) is not None


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
