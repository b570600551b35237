"""Keeps a long-running process small, and free of collector pauses."""

import ctypes
import gc
import platform
import sys

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8


def settle_in() -> None:
    """Call once everything is imported, and before starting threads."""
    # A full collection would walk every imported object, and stall all requests for 0.2 s.
    # Young ones stay frequent, and so short.
    gc.freeze()
    gc.set_threshold(2_000, 10, 100)
    # The event loop waits this long for the GIL, behind each busy thread, at every system call.
    sys.setswitchinterval(0.001)
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)  # only the first arena gives all its free pages back


def return_freed_memory() -> None:
    """Loading a model needs large arrays for a moment, and glibc would keep their pages."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
