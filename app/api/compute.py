"""Keeps CPU work off the event loop, and small requests out from behind large ones."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from app.errors import UnavailableError
from app.settings import Settings

Value = TypeVar("Value")

_SMALL_REQUEST_CHARS = 5_000


class _Lane:
    def __init__(self, name: str, settings: Settings) -> None:
        self.executor = ThreadPoolExecutor(settings.threads, thread_name_prefix=name)
        self.places = settings.threads + settings.max_queued_requests


class Compute:
    def __init__(self, settings: Settings) -> None:
        self._small = _Lane("small", settings)
        self._large = _Lane("large", settings)

    async def run(self, work: Callable[[], Value], chars: int) -> Value:
        """Run `work`, which handles about `chars` characters, on a compute thread."""
        lane = self._small if chars <= _SMALL_REQUEST_CHARS else self._large
        if lane.places == 0:
            raise UnavailableError(
                "The server has all the requests that it can queue. Try again shortly.",
                code="overloaded",
            )
        lane.places -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(lane.executor, work)
        finally:
            lane.places += 1

    def close(self) -> None:
        for lane in (self._small, self._large):
            lane.executor.shutdown(cancel_futures=True)
