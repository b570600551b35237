"""Connections, transactions and migrations, alike on SQLite and Postgres."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine, create_engine, exc, func, make_url, select

from app.storage.postgres.faults import postgres_fault
from app.storage.sqlite import shrink_log, sqlite_engine, sqlite_fault
from syntagma.core.errors import (
    ConflictError,
    DiskFullError,
    InvalidInputError,
    SyntagmaError,
    UnavailableError,
)
from syntagma.resources import shipped_folder

_REGISTRY_LOCK = 0x53594E54  # any number that other users of the database will not choose
_CALLBACKS = "after_commit"
_ENGINE_OPTIONS: dict[str, Any] = {
    "pool_size": 8,
    "max_overflow": 24,
    "pool_timeout": 10,
    "json_serializer": partial(json.dumps, allow_nan=False),
}


class Database:
    def __init__(self, url: str) -> None:
        self.engine = _create_engine(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        self.last_outage = float("-inf")  # on the monotonic clock

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A connection for queries. Each statement sees all that was committed before it."""
        with self._faults_named(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction, durable once the block ends."""
        callbacks: list[Callable[[], object]] = []
        with self._faults_named(), self.engine.begin() as connection:
            if self.is_sqlite:
                # Take the write lock first: SQLite cannot wait for it in mid-transaction.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            connection.info[_CALLBACKS] = callbacks
            yield connection
        for callback in callbacks:
            callback()

    def after_commit(self, connection: Connection, callback: Callable[[], object]) -> None:
        connection.info[_CALLBACKS].append(callback)

    @contextmanager
    def write_registry(self) -> Iterator[Connection]:
        """A transaction that may change models, aliases, datasets, holds or stored files."""
        with self.write() as connection:
            lock_registry(connection)
            yield connection

    def migrate(self) -> None:
        """Bring the schema up to date. Several processes may call this at once."""
        if self.is_sqlite:
            # Switching to WAL needs the file to itself, and does not wait its turn.
            with FileLock(f"{self.engine.url.database}.lock"), self.read() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        with self.write() as connection:
            _wait_patiently(connection)
            lock_registry(connection)
            upgrade_schema(connection, "head")

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(select(1))

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _faults_named(self) -> Iterator[None]:
        try:
            yield
        except (exc.DBAPIError, exc.TimeoutError) as error:
            fault = self._fault(error)
            if fault is None:
                raise
            self.last_outage = time.monotonic()
            if self.is_sqlite and isinstance(fault, DiskFullError):
                shrink_log(self.engine.url)
            raise fault from error

    def _fault(self, error: exc.DBAPIError | exc.TimeoutError) -> SyntagmaError | None:
        if isinstance(error, exc.DBAPIError) and error.orig is not None:
            if self.is_sqlite:
                return sqlite_fault(error.orig, self.engine.url)
            if fault := postgres_fault(error.orig):
                return fault
            is_outage = isinstance(error, exc.OperationalError | exc.InterfaceError)
            if not is_outage and not error.connection_invalidated:
                return None
        return UnavailableError(
            "The database is not answering. Try again shortly.", code="database_unavailable"
        )


def upgrade_schema(connection: Connection, revision: str) -> None:
    from alembic import command, util  # slow to import, and job processes never need it
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped_folder("migrations")).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except util.CommandError as error:
        raise ConflictError(
            f"The data was written by a newer release; upgrade Syntagma. {error}"
        ) from None


def lock_registry(connection: Connection) -> None:
    """Run alone among registry writers until commit. They are rare, so one lock serves them all.

    Take it before any row lock. A SQLite write transaction is alone already.
    """
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(_REGISTRY_LOCK)))


def _create_engine(text: str) -> Engine:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return _postgres_engine(url)
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return sqlite_engine(url, **_ENGINE_OPTIONS)
    raise InvalidInputError(
        "SYNTAGMA_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE."
    )


def _postgres_engine(url: URL) -> Engine:
    try:
        from app.storage.postgres.connector import Connector
    except ImportError:
        raise InvalidInputError(
            "Postgres needs its driver. In the project's folder, run: pip install '.[postgres]'"
        ) from None
    defaults = {
        "connect_timeout": "5",
        "client_encoding": "utf8",
        "fallback_application_name": "syntagma",
    }
    url = url.set(drivername="postgresql+psycopg", query={**defaults, **url.query})
    engine = create_engine(url, **_ENGINE_OPTIONS)
    Connector().serve(engine)
    return engine


def _wait_patiently(connection: Connection) -> None:
    """Processes that wait for a migration can fill a pooler, which then cannot vouch for them."""
    if connection.dialect.name == "postgresql":
        watched: Any = connection.connection.driver_connection
        watched.is_patient = True
