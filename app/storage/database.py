"""Connections, transactions and migrations, alike on SQLite and Postgres."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, make_url, select

from app.errors import ConflictError, InvalidInputError, UnavailableError
from app.resources import shipped_folder

_REGISTRY_LOCK = 0x53594E54  # any number that other users of the database will not choose
_CALLBACKS = "after_commit"
_POOL = {"pool_size": 8, "max_overflow": 24, "pool_timeout": 10}
_to_json = partial(json.dumps, allow_nan=False)


class Database:
    def __init__(self, url: str) -> None:
        self.engine = _create_engine(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        self.last_outage = float("-inf")  # on the monotonic clock

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A connection for queries. Each statement sees all that was committed before it."""
        with self._outage_reported(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction, durable once the block ends."""
        callbacks: list[Callable[[], object]] = []
        with self._outage_reported(), self.engine.begin() as connection:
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
        with self.write_registry() as connection:
            upgrade_schema(connection, "head")

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(select(1))

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _outage_reported(self) -> Iterator[None]:
        try:
            yield
        except (exc.OperationalError, exc.InterfaceError, exc.TimeoutError) as error:
            self.last_outage = time.monotonic()
            raise UnavailableError(
                "The database is not answering. Try again shortly.", code="database_unavailable"
            ) from error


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
        engine = create_engine(url, json_serializer=_to_json, connect_args={"timeout": 30}, **_POOL)
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    raise InvalidInputError(
        "SYNTAGMA_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE."
    )


def _postgres_engine(url: URL) -> Engine:
    defaults = {"connect_timeout": "5", "client_encoding": "utf8"}
    url = url.set(drivername="postgresql+psycopg", query={**defaults, **url.query})
    try:
        return create_engine(url, json_serializer=_to_json, pool_pre_ping=True, **_POOL)
    except ImportError:
        raise InvalidInputError(
            "Postgres needs its driver. In the project's folder, run: pip install '.[postgres]'"
        ) from None


def _configure_sqlite(connection: sqlite3.Connection, record: Any) -> None:
    connection.isolation_level = None  # `Database.write` begins transactions itself
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
