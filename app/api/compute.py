"""Keeps CPU work off the event loop, and small requests out from behind large ones."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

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
    """A thread pool. The standard one is slower, and holds up shutdown for abandoned work."""

    def __init__(self, threads: int, queue: int) -> None:
        self.places = Places(threads + queue)
        self.tasks = SimpleQueue[tuple[Callable[[], Any], asyncio.Future[Any]] | None]()
        self._threads = threads
        for _ in range(threads):
            Thread(target=self._work, daemon=True).start()

    def close(self) -> None:
        for _ in range(self._threads):
            self.tasks.put(None)

    def _work(self) -> None:
        while task := self.tasks.get():
            _carry_out(*task)
            del task  # or an idle thread would keep its last request and reply alive


def _carry_out(work: Callable[[], Any], outcome: asyncio.Future[Any]) -> None:
    if outcome.done():
        return  # its deadline passed in the queue
    try:
        value, error = work(), None
    except BaseException as raised:  # a panic in a Rust library is not an Exception
        value, error = None, raised if isinstance(raised, Exception) else RuntimeError(raised)
    with suppress(RuntimeError):  # the loop has closed
        outcome.get_loop().call_soon_threadsafe(_settle, outcome, value, error)


def _settle(outcome: asyncio.Future[Any], value: Any, error: Exception | None) -> None:
    if outcome.done():
        return
    if error is None:
        outcome.set_result(value)
    else:
        outcome.set_exception(error)


class Compute:
    def __init__(self, settings: Settings) -> None:
        queue = settings.max_queued_requests
        self._small = _Lane(settings.threads, queue)
        # A large request holds its body while it waits, so fewer of them may.
        self._large = _Lane(settings.threads, max(queue // 4, 1))
        self._max_seconds = settings.request_max_seconds
        self.other_requests = Places(settings.threads + queue)  # those on FastAPI's own threads

    async def run(self, work: Callable[[], Value], chars: int) -> Value:
        """Run `work`, which handles about `chars` characters, on a compute thread."""
        lane = self._lane(chars)
        with lane.places:
            loop = asyncio.get_running_loop()
            outcome: asyncio.Future[Value] = loop.create_future()
            deadline = loop.call_later(self._max_seconds, self._expire, outcome)
            lane.tasks.put((work, outcome))
            try:
                return await outcome
            finally:
                deadline.cancel()

    def places(self, chars: int) -> Places:
        return self._lane(chars).places

    def close(self) -> None:
        self._small.close()
        self._large.close()

    def _lane(self, chars: int) -> _Lane:
        return self._small if chars <= _SMALL_REQUEST_CHARS else self._large

    def _expire(self, outcome: asyncio.Future[Any]) -> None:
        detail = (
            f"There was no answer within {self._max_seconds:g} seconds "
            "(SYNTAGMA_REQUEST_MAX_SECONDS). Send less at a time, or use a bulk job."
        )
        _settle(outcome, None, UnavailableError(detail, code="deadline_exceeded"))
