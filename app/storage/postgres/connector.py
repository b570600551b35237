"""Makes a pool's connections, and answers their questions about the server."""

import errno
import os
import secrets
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from threading import Lock
from typing import Any

import psycopg
from psycopg.errors import ConnectionTimeout, InsufficientPrivilege
from sqlalchemy import Engine, event, exc
from sqlalchemy.engine import ExceptionContext

from app.storage.postgres.connection import Activity, WatchedConnection
from app.storage.postgres.sessions import Identity, Session, end_transactions, list_sessions

_PING_SECONDS = 2.0
_GREETING_SECONDS = 5.0
_REST_SECONDS = 1.0  # between attempts to reach a server that did not answer
_SURVEY_SECONDS = 1.0  # how long one list of sessions serves all who ask
_REMEMBERED_ABANDONED = 256
_UNREACHABLE = (errno.ECONNREFUSED, errno.EHOSTUNREACH, errno.ENETUNREACH, errno.ETIMEDOUT)

Survey = list[Session] | Activity


class Connector:
    """It keeps no state in a session, so a pooler may give each transaction to another."""

    def __init__(self) -> None:
        self._is_pooled = False
        self._abandoned = deque[Identity](maxlen=_REMEMBERED_ABANDONED)
        self._timed_out_at: float | None = None
        self._answered_at = 0.0
        self._retrying = Lock()
        self._surveys: dict[tuple[str, ...], tuple[float, Survey]] = {}
        self._surveying = Lock()

    def serve(self, engine: Engine) -> None:
        event.listen(engine, "do_connect", self._connect)
        event.listen(engine, "checkout", self._check)
        event.listen(engine, "handle_error", _leave_read_only_server)

    def _connect(
        self, dialect: Any, record: Any, arguments: list[str], options: dict[str, Any]
    ) -> WatchedConnection:
        with self._failing_fast():
            connection, identity = self._identified(options, is_pooled=self._is_pooled)
        address = {
            "host": connection.info.host,
            "hostaddr": connection.info.hostaddr,
            "port": str(connection.info.port),
        }
        connection.ask_activity = partial(self._activity, identity, options, address)
        connection.on_abandon = partial(self._abandoned.append, identity)
        record.info["is_new"] = True
        return connection

    def _identified(
        self, options: dict[str, Any], *, is_pooled: bool
    ) -> tuple[WatchedConnection, Identity]:
        # PgBouncer copies a client's name to whichever session runs its transaction.
        name = _unique_name(options) if is_pooled else None
        connection = _open({**options, "application_name": name} if name else options)
        try:
            with connection.answering_within(_GREETING_SECONDS):
                identity = Identity.of_process(connection)
                self._end_abandoned(connection)
        except psycopg.Error as error:
            connection.close()
            if error.sqlstate is None:
                raise ConnectionTimeout(f"the first statement had no answer: {error}") from error
            raise
        self._is_pooled = identity is None
        if identity or name:
            return connection, identity or Identity(name=name)
        connection.close()
        return self._identified(options, is_pooled=True)

    @contextmanager
    def _failing_fast(self) -> Iterator[None]:
        """While the server is silent, one caller at a time waits for it, and no queue builds up."""
        failed_at = self._timed_out_at
        if failed_at is not None and (
            time.monotonic() - failed_at < _REST_SECONDS or not self._retrying.acquire(False)
        ):
            raise ConnectionTimeout("the last attempt to connect timed out")
        began, timed_out = time.monotonic(), False
        try:
            yield
        except ConnectionTimeout:
            timed_out = True
            raise
        finally:
            if not timed_out:
                self._timed_out_at, self._answered_at = None, time.monotonic()
            elif self._answered_at < began:  # otherwise the server has come back meanwhile
                self._timed_out_at = time.monotonic()
            if failed_at is not None:
                self._retrying.release()

    def _check(self, connection: WatchedConnection, record: Any, proxy: Any) -> None:
        """As SQLAlchemy's `pool_pre_ping`, with a time limit."""
        connection.is_patient = False
        if record.info.pop("is_new", False):
            return
        try:
            with connection.answering_within(_PING_SECONDS):
                connection.execute(";")
                self._end_abandoned(connection)
        except psycopg.Error as error:
            raise exc.InvalidatePoolError from error  # the others have very likely gone too

    def _end_abandoned(self, connection: WatchedConnection) -> None:
        if abandoned := list(self._abandoned):
            with suppress(InsufficientPrivilege):
                end_transactions(connection, abandoned)
            for identity in abandoned:
                with suppress(ValueError):  # another thread has dealt with it too
                    self._abandoned.remove(identity)

    def _activity(
        self, identity: Identity, options: dict[str, Any], address: dict[str, str]
    ) -> Activity:
        server = tuple(address.values())  # a URL may name several, and only this one knows
        asked_at = time.monotonic()
        with self._surveying:
            expires, survey = self._surveys.get(server, (0.0, Activity.UNKNOWN))
            if expires < asked_at:
                began = time.monotonic()
                survey = self._survey({**options, **address})
                # A list that was slow to come may be older than the statement that is asked about.
                dated = time.monotonic() if isinstance(survey, Activity) else began
                self._surveys[server] = (dated + _SURVEY_SECONDS, survey)
        return survey if isinstance(survey, Activity) else identity.activity(survey)

    def _survey(self, options: dict[str, Any]) -> Survey:
        try:
            with closing(_open(options)) as asking, asking.answering_within(_GREETING_SECONDS):
                self._end_abandoned(asking)
                return list_sessions(asking)
        except ConnectionTimeout:
            return Activity.SILENT
        except psycopg.Error as error:
            is_gone = any(os.strerror(number) in str(error) for number in _UNREACHABLE)
            return Activity.SILENT if is_gone else Activity.UNKNOWN


def _open(options: dict[str, Any]) -> WatchedConnection:
    # A prepared statement belongs to one session, which a pooler does not keep for us.
    options = {**options, "prepare_threshold": None}
    return WatchedConnection.connect(**options)


def _unique_name(options: dict[str, Any]) -> str:
    given = options.get("application_name") or os.environ.get("PGAPPNAME") or "syntagma"
    # Postgres keeps 63 characters of a name, and replaces those that are not ASCII.
    return f"{given.encode('ascii', 'ignore').decode()[:40]}-{secrets.token_hex(6)}"


def _leave_read_only_server(context: ExceptionContext) -> None:
    """After a failover our connections may lead to a standby, and new ones to the primary."""
    if isinstance(context.original_exception, psycopg.errors.ReadOnlySqlTransaction):
        context.is_disconnect = True
