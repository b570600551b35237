"""Ends a child process when its parent dies, however the parent dies."""

import ctypes
import multiprocessing
import os
import signal
import sys
import time
from threading import Thread

_PR_SET_PDEATHSIG = 1


def die_with_parent() -> None:
    """End at once. On Linux the kernel does it, so it works while compiled code holds the GIL.

    Linux takes the parent to be the thread that started this process, so that thread must last.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    stop_with_parent(grace_seconds=0)  # for other systems, and a parent that is already dead


def stop_with_parent(grace_seconds: float) -> None:
    """In a child of `multiprocessing`: stop as on SIGTERM, and by force after `grace_seconds`."""
    parent = multiprocessing.parent_process()
    if parent is None:
        return

    def watch() -> None:
        parent.join()
        signal.raise_signal(signal.SIGTERM)
        time.sleep(grace_seconds)
        os._exit(1)

    Thread(target=watch, daemon=True).start()
