"""Keeps CPU work off the event loop, and small requests out from behind large ones."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from app.errors import UnavailableError
from app.settings import Settings

Value = TypeVar("Value")

_SMALL_REQUEST_CHARS = 5_000


class Places:
    """Room for so many requests. Entered on the event loop only, so it needs no lock."""

    def __init__(self, count: int) -> None:
        self._free = count

    def __enter__(self) -> None:
        if self._free == 0:
            raise UnavailableError(
                "The server has all the requests that it can queue. Try again shortly.",
                code="overloaded",
            )
        self._free -= 1

    def __exit__(self, *exception: object) -> None:
        self._free += 1


class _Lane:
    def __init__(self, name: str, threads: int, queue: int) -> None:
        self.executor = ThreadPoolExecutor(threads, thread_name_prefix=name)
        self.places = Places(threads + queue)


class Compute:
    def __init__(self, settings: Settings) -> None:
        queue = settings.max_queued_requests
        self._small = _Lane("small", settings.threads, queue)
        # A large request holds its body while it waits, so fewer of them may.
        self._large = _Lane("large", settings.threads, max(queue // 4, 1))
        self._max_seconds = settings.request_max_seconds
        self.other_requests = Places(settings.threads + queue)  # those on FastAPI's own threads

    async def run(self, work: Callable[[], Value], chars: int) -> Value:
        """Run `work`, which handles about `chars` characters, on a compute thread."""
        lane = self._small if chars <= _SMALL_REQUEST_CHARS else self._large
        with lane.places:
            try:
                # Work that is still queued at the deadline never starts.
                async with asyncio.timeout(self._max_seconds):
                    return await asyncio.get_running_loop().run_in_executor(lane.executor, work)
            except TimeoutError:
                raise UnavailableError(
                    f"There was no answer within {self._max_seconds:g} seconds "
                    "(SYNTAGMA_REQUEST_MAX_SECONDS). Send less at a time, or use a bulk job.",
                    code="deadline_exceeded",
                ) from None

    def close(self) -> None:
        for lane in (self._small, self._large):
            lane.executor.shutdown(cancel_futures=True)
