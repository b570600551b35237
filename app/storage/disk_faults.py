"""Recognises a full or unwritable disk behind whatever error a library made of it."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from safetensors import SafetensorError

from syntagma.core.errors import DiskFullError, StorageFaultError, SyntagmaError

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)
_UNWRITABLE = {
    errno.EROFS: ("disk_read_only", "Mount it for writing."),
    errno.EACCES: ("disk_permission_denied", "Check who owns the data folder and its files."),
}
_NEARLY_NOTHING = 2**18  # bytes: a write can fail while the last few blocks are still free


def disk_fault(error: BaseException) -> StorageFaultError | None:
    """The fault of the disk that led to this error, if one did."""
    for cause in causes(error):
        if isinstance(cause, DiskFullError):
            return cause
        if (number := _errno(cause)) in _NO_SPACE:
            return disk_full("The disk", number)
    # A denied permission may be a remote store's, so a name that it already has is kept.
    if any(isinstance(cause, SyntagmaError) for cause in causes(error)):
        return None
    for cause in causes(error):
        if (number := _errno(cause)) in _UNWRITABLE:
            code, fix = _UNWRITABLE[number]
            detail = f"A file cannot be used: {os.strerror(number)} (errno {number}). {fix}"
            return StorageFaultError(detail, code=code)
    return None


def disk_full(disk: str, number: int = errno.ENOSPC) -> DiskFullError:
    detail = f"{disk} is full: {os.strerror(number)} (errno {number}). Free some space on it."
    return DiskFullError(detail, errno=number)


def is_full(folder: Path) -> bool:
    """Whether the folder's disk has run out of space, or of room for more files."""
    try:
        if hasattr(os, "statvfs") and (status := os.statvfs(folder)).f_files > status.f_favail == 0:
            return True
        return shutil.disk_usage(folder).free < _NEARLY_NOTHING
    except OSError:
        return False


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """An error, then those that led to it, even if they were hidden with `from None`."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def _errno(error: BaseException) -> int:
    if isinstance(error, SafetensorError):  # Rust's errors keep the number only in their text
        found = re.search(r"\(os error (\d+)\)", str(error))
        return int(found[1]) if found else 0
    return (error.errno or 0) if isinstance(error, OSError) else 0
