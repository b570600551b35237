"""Keeps what users stored from the machine's other accounts."""

import os
import stat
from contextlib import suppress
from pathlib import Path


def create_private_file(path: Path) -> None:
    """Create an empty file for its owner alone, unless it exists."""
    # Never open an existing one: closing it would drop the locks that SQLite holds on it.
    with suppress(FileExistsError):
        path.touch(mode=0o600, exist_ok=False)


def is_ours(path: Path) -> bool:
    return os.name == "posix" and path.stat().st_uid == os.geteuid()


def make_private(path: Path) -> None:
    """Take other accounts' access away from a file or folder that this account owns.

    A group that may write to it keeps its access, because its members may be running commands.
    """
    with suppress(OSError):  # it does not exist, or its filesystem has no modes
        mode = stat.S_IMODE(path.stat().st_mode)
        others = stat.S_IRWXO if mode & stat.S_IWGRP else stat.S_IRWXO | stat.S_IRWXG
        if mode & others and is_ours(path):
            path.chmod(mode & ~others)
