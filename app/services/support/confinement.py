"""What a child process does to itself before it opens a stranger's file."""

import sys
from contextlib import suppress

import psutil


def limit_allocation(max_bytes: int) -> None:
    """Stops one huge allocation sooner than the parent could, which watches resident memory."""
    if sys.platform == "linux":
        import resource

        # Allocators reserve up to twice what they use.
        limit = psutil.Process().memory_info().vms + 2 * max_bytes
        with suppress(ValueError, OverflowError, OSError):  # a lower limit holds already
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
