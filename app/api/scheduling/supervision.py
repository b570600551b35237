"""The server's watch over one request's work: its estimate, its deadline and its caller."""

import math
import time
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from app.api.scheduling.spool import Spool
from app.settings import Settings
from syntagma.core.errors import TooLargeError, UnavailableError
from syntagma.core.work import Supervisor

Item = TypeVar("Item")

# Work is refused only if it would miss its deadline even on a machine this much faster.
_BENEFIT_OF_THE_DOUBT = 2


class Allowance(NamedTuple):
    """What a lane lets one request take, in seconds of one core."""

    estimated: float
    spent: float


UNLIMITED = Allowance(math.inf, math.inf)


class Stopped(BaseException):
    """Nobody waits for the work. Like a cancellation, it passes through `except Exception`."""


class Outgrown(BaseException):
    """The work must start again in a lane that allows so many seconds."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Watch(Supervisor):
    """For one attempt at the work. The event loop sets `stopped`; all else is on its thread."""

    def __init__(self, settings: Settings, deadline: float, allowance: Allowance) -> None:
        self.stopped = False
        self._settings, self._deadline, self._allowance = settings, deadline, allowance
        self._spent_by = math.inf  # on the thread's clock
        self._next_look = math.inf  # on the wall clock, which is far cheaper to read
        self._spool: Spool | None = None

    def expect(self, seconds: float) -> None:
        now, least = time.monotonic(), seconds / _BENEFIT_OF_THE_DOUBT
        if least > self._settings.request_max_seconds:
            raise TooLargeError(
                f"This request would take about {seconds:,.0f} seconds or more, and the limit is "
                f"{self._settings.request_max_seconds:g} (SYNTAGMA_REQUEST_MAX_SECONDS). Send less "
                "at a time, or upload the texts as a dataset and use a bulk job (POST /v1/bulk).",
                code="too_much_work",
            )
        if now + least > self._deadline:
            raise past_deadline(self._settings)
        if seconds > self._allowance.estimated:
            raise Outgrown(seconds)
        self._spent_by = time.thread_time() + self._allowance.spent
        self._next_look = now + self._allowance.spent

    def check(self) -> None:
        if self.stopped:
            raise Stopped
        if time.monotonic() > self._next_look and time.thread_time() > self._spent_by:
            raise Outgrown(self._allowance.spent)

    def gather(self, pieces: Iterable[list[Item]]) -> list[Item]:
        remaining = filter(None, pieces)
        first = list(islice(remaining, 2))
        if len(first) < 2:
            return first[0] if first else []
        self._spool = self._spool or Spool(self._settings)
        return self._spool.gather(chain(_emptied(first), remaining))

    def discard_results(self) -> None:
        if self._spool:
            self._spool.close()


def past_deadline(settings: Settings) -> UnavailableError:
    return UnavailableError(
        f"There was no answer within {settings.request_max_seconds:g} seconds "
        "(SYNTAGMA_REQUEST_MAX_SECONDS). Send less at a time, or use a bulk job.",
        code="deadline_exceeded",
    )


def _emptied(items: list[Item]) -> Iterator[Item]:
    """Each item, which the list then no longer keeps alive."""
    while items:
        yield items.pop(0)
