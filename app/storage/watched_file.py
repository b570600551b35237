"""Notices writes to a memory-mapped file, which would change a loaded model or crash its reader."""

import os
import weakref
from pathlib import Path


class WatchedFile:
    """Follows the file, not its name: replacing or deleting it leaves a mapping as it was."""

    def __init__(self, path: Path) -> None:
        self._descriptor = os.open(path, os.O_RDONLY)
        weakref.finalize(self, os.close, self._descriptor)
        self._first_state = self._state()

    def has_changed(self) -> bool:
        try:
            return self._state() != self._first_state
        except OSError:  # a network file system forgets a file that another machine replaced
            return True

    def _state(self) -> tuple[int, int]:
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns
