"""Temporary folders beside the data, cleared even if their owner was killed."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout


class Scratch:
    def __init__(self, root: Path) -> None:
        self._root = root
        root.mkdir(parents=True, exist_ok=True)

    @contextmanager
    def folder(self) -> Iterator[Path]:
        path = self._root / secrets.token_hex(8)
        with self._owned(path):
            path.mkdir()
            yield path

    def sweep(self) -> None:
        """Remove the folders whose owner is gone: the system has released their locks."""
        for path in self._root.iterdir():
            if path.is_dir():
                with suppress(Timeout), self._owned(path):
                    pass

    @contextmanager
    def _owned(self, path: Path) -> Iterator[None]:
        lock_file = path.with_suffix(".lock")
        with FileLock(lock_file, blocking=False, thread_local=False):
            try:
                yield
            finally:
                shutil.rmtree(path, ignore_errors=True)
                with suppress(OSError):
                    lock_file.unlink()
