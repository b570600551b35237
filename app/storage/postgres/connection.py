"""A connection that gives up on a silent server, but never on a busy one.

No timeout can tell the two apart, since a lock wait or a migration may take any time. Nor can TCP
keepalives, which a relay acknowledges. So a connection that has heard nothing for a while asks.
"""

import logging
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.rows import TupleRow

logger = logging.getLogger(__name__)

Value = TypeVar("Value")

_QUIET_SECONDS = 2.0
_REPLY_SECONDS = 1.0  # for a reply that was on its way while we asked
_UNKNOWN_SECONDS = 30.0


class Activity(Enum):
    WORKING = auto()  # on this connection's statement
    SILENT = auto()  # the server cannot be reached, or it is waiting for us
    UNKNOWN = auto()  # it is there but cannot say, as when all its connections are taken


class WatchedConnection(psycopg.Connection[TupleRow]):
    ask_activity: Callable[[], Activity] | None = None
    on_abandon: Callable[[], None] | None = None
    is_patient = False  # whether to wait without limit while the activity is unknown
    _limit: float | None = None

    @contextmanager
    def answering_within(self, seconds: float) -> Iterator[None]:
        """For statements that cannot be slow. Each runs outside any transaction."""
        self._limit = seconds
        self.autocommit = True
        yield
        self.autocommit = False
        self._limit = None

    def wait(self, gen: PQGen[Value], *arguments: Any, **options: Any) -> Value:
        """Every exchange with the server passes through this method of psycopg's."""
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, exchange: PQGen[Value]) -> PQGen[Value]:
        """The driver resumes an exchange ten times a second, even if its socket is not ready."""
        silence = None
        try:
            wanted = next(exchange)
            while True:
                ready = yield wanted
                if ready:
                    silence = None
                else:
                    silence = silence or self._bear_silence()
                    next(silence, None)
                wanted = exchange.send(ready)
        except StopIteration as finished:
            value: Value = finished.value
            return value

    def _bear_silence(self) -> Iterator[None]:
        """Yield for as long as waiting makes sense, then hang up."""
        if self._limit is not None or self.ask_activity is None:
            yield from _pause(self._limit or _UNKNOWN_SECONDS)
        else:
            yield from self._while_working(self.ask_activity)
            yield from _pause(_REPLY_SECONDS)
        self._hang_up()

    def _while_working(self, ask_activity: Callable[[], Activity]) -> Iterator[None]:
        last_seen = time.monotonic()
        while self.is_patient or time.monotonic() - last_seen < _UNKNOWN_SECONDS:
            yield from _pause(_QUIET_SECONDS)
            match ask_activity():
                case Activity.SILENT:
                    return
                case Activity.WORKING:
                    last_seen = time.monotonic()

    def _hang_up(self) -> None:
        """The driver then fails as it does when a server closes the connection."""
        if self.on_abandon is not None:
            logger.warning("A connection to the database went silent, and was closed")
            self.on_abandon()
        borrowed = socket.socket(fileno=self.fileno())
        with suppress(OSError):
            borrowed.shutdown(socket.SHUT_RDWR)
        borrowed.detach()


def _pause(seconds: float) -> Iterator[None]:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield
