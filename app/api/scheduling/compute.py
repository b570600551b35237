"""Keeps CPU work off the event loop, and quick requests out from behind slow ones."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from starlette.types import Receive

from app.api.scheduling.supervision import (
    UNLIMITED,
    Allowance,
    Outgrown,
    Stopped,
    Watch,
    past_deadline,
)
from app.settings import Settings
from syntagma.core.errors import SyntagmaError, UnavailableError
from syntagma.core.work import supervised

Value = TypeVar("Value")

caller = ContextVar[Receive | None]("caller", default=None)
"""The connection of the present request, on which its caller's departure is announced."""

_QUICK = Allowance(estimated=0.03, spent=0.25)
_MODERATE = Allowance(estimated=1, spent=3)
_QUICK_CHARS = 5_000
_UNWATCHED_SECONDS = 0.05  # most requests end sooner, and are spared the cost of a watcher


class CallerGoneError(SyntagmaError):
    """Only the log and the metrics ever see this."""

    status = 408
    code = "caller_gone"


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


class _Task:
    """One attempt at a request's work. It stops at its deadline, or when its caller goes."""

    def __init__(self, work: Callable[[], Any], watch: Watch) -> None:
        self._work: Callable[[], Any] | None = work
        self._watch = watch
        self._loop = asyncio.get_running_loop()
        self._outcome = self._loop.create_future()
        self._departure: asyncio.Task[None] | None = None

    async def outcome(self, deadline: float, settings: Settings) -> Any:
        timers = (
            self._loop.call_later(_UNWATCHED_SECONDS, self._start_listening),
            self._loop.call_later(deadline - time.monotonic(), self._expire, settings),
        )
        try:
            return await self._outcome
        finally:
            self._watch.stopped = True
            self._work = None  # or the queue would keep the request's body
            del self._outcome  # an error's traceback leads back here
            for timer in timers:
                timer.cancel()
            if self._departure:
                self._departure.cancel()

    def carry_out(self) -> None:
        """Runs on a compute thread."""
        if (work := self._work) is None:
            return
        value, error = None, None
        try:
            with supervised(self._watch):
                value = work()
        except (Stopped, Outgrown) as interruption:
            value = interruption.with_traceback(None)
            self._watch.discard_results()
        except BaseException as raised:  # a panic in a Rust library is not an Exception
            error = raised if isinstance(raised, Exception) else RuntimeError(raised)
            self._watch.discard_results()
        with suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._settle, value, error)
        del error

    def _start_listening(self) -> None:
        if receive := caller.get():
            self._departure = self._loop.create_task(self._await_departure(receive))

    async def _await_departure(self, receive: Receive) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        self._settle(None, CallerGoneError("The caller left before the answer was ready."))

    def _expire(self, settings: Settings) -> None:
        self._settle(None, past_deadline(settings))

    def _settle(self, value: Any, error: Exception | None) -> None:
        if self._watch.stopped or self._outcome.done():
            return
        if error is None:
            self._outcome.set_result(value)
        else:
            self._outcome.set_exception(error)


class _Lane:
    """A thread pool. The standard one is slower, and holds up shutdown for abandoned work."""

    def __init__(self, allowance: Allowance, threads: int, queue: int) -> None:
        self.allowance = allowance
        self.places = Places(threads + queue)
        self.tasks = SimpleQueue[_Task | None]()
        self._threads = threads
        for _ in range(threads):
            Thread(target=self._work, daemon=True).start()

    def close(self) -> None:
        for _ in range(self._threads):
            self.tasks.put(None)

    def _work(self) -> None:
        while task := self.tasks.get():
            task.carry_out()
            del task  # or an idle thread would keep its last reply alive


class Compute:
    """Work starts in the quickest lane that may suit it, because its estimate needs its model.

    It moves to a slower lane if that estimate, or the time that it then takes, is too much.
    """

    def __init__(self, settings: Settings) -> None:
        threads, queue = settings.threads, settings.max_queued_requests
        short_queue = max(queue // 4, 1)  # a large request holds its body while it waits
        self._settings = settings
        self._lanes = (
            _Lane(_QUICK, threads, queue),
            _Lane(_MODERATE, threads, short_queue),
            _Lane(UNLIMITED, threads, short_queue),
        )
        self.other_requests = Places(threads + queue)  # those on FastAPI's own threads

    async def run(self, work: Callable[[], Value], chars: int) -> Value:
        """Run `work`, whose request has `chars` characters, on a compute thread."""
        deadline = time.monotonic() + self._settings.request_max_seconds
        lane = self._first_lane(chars)
        while True:
            with lane.places:
                task = _Task(work, Watch(self._settings, deadline, lane.allowance))
                lane.tasks.put(task)
                value: Value = await task.outcome(deadline, self._settings)
            if not isinstance(value, Outgrown):
                return value
            lane = next(own for own in self._lanes if value.seconds <= own.allowance.estimated)

    def places(self, chars: int) -> Places:
        return self._first_lane(chars).places

    def close(self) -> None:
        for lane in self._lanes:
            lane.close()

    def _first_lane(self, chars: int) -> _Lane:
        return self._lanes[chars > _QUICK_CHARS]
