"""Opens SQLite databases, and names their faults."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event

from app.storage.disk_faults import disk_full, is_full
from app.storage.file_modes import create_private_file, make_private
from syntagma.core.errors import StorageFaultError, SyntagmaError, UnavailableError

_OLDEST_VERSION = (3, 35)  # the first with RETURNING
_KEPT_LOG_BYTES = 2**24  # or the log would stay as large as the largest transaction ever tried
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)
_DAMAGED = ("database_damaged", "is damaged, or is not a database. Restore a backup.")
_FAULTS = {
    sqlite3.SQLITE_READONLY: (
        "database_read_only",
        "is read-only. This account must be able to write to the file and to its folder.",
    ),
    sqlite3.SQLITE_CANTOPEN: (
        "database_cannot_open",
        "cannot be opened. Check its path, and this account's permission to read and write there.",
    ),
    sqlite3.SQLITE_IOERR: ("database_io_error", "met an input/output error. Check its disk."),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


def sqlite_engine(url: URL, **options: Any) -> Engine:
    if sqlite3.sqlite_version_info < _OLDEST_VERSION:
        found = ".".join(map(str, sqlite3.sqlite_version_info))
        raise StorageFaultError(
            f"This Python has SQLite {found}, and Syntagma needs SQLite 3.35 or later. "
            "Use a newer build of Python, or Postgres.",
            code="sqlite_too_old",
        )
    engine = create_engine(url, connect_args={"timeout": 30}, **options)
    event.listen(engine, "do_connect", _create_file)
    event.listen(engine, "connect", _configure)
    return engine


def sqlite_fault(error: BaseException, url: URL) -> SyntagmaError | None:
    """What the driver's error means to an operator, or None if it is a fault of the statement."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits refine the low byte
    # SQLite hides errno, and reports a full disk as such only for some of its writes.
    if code == sqlite3.SQLITE_FULL or (
        code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
        and is_full(Path(str(url.database)).parent)
    ):
        return disk_full("The database's disk")
    if code in _BUSY:
        return UnavailableError(
            "The database is locked by another writer. Try again shortly.",
            code="database_unavailable",
        )
    if code in _FAULTS:
        name, fault = _FAULTS[code]
        return StorageFaultError(f"The SQLite database {fault}", code=name)
    if code == sqlite3.SQLITE_ERROR and str(error).startswith("no such table"):
        return StorageFaultError(
            "The database lacks one of Syntagma's tables. Restore a backup.",
            code="database_schema_missing",
        )
    return None


def shrink_log(url: URL) -> None:
    """Give back the space that a failed transaction took in the write-ahead log, if possible."""
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(str(url.database), timeout=1, uri="uri" in url.query)) as opened,
    ):
        opened.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _create_file(dialect: Any, record: Any, arguments: list[str], options: dict[str, Any]) -> None:
    """SQLite would make it readable by all. Its -wal and -shm files copy its mode."""
    if not options.get("uri"):
        with suppress(OSError):  # SQLite meets the same fault next, and reports it
            create_private_file(Path(arguments[0]))


def _configure(connection: sqlite3.Connection, record: Any) -> None:
    connection.isolation_level = None  # `Database.write` begins transactions itself
    _, _, file = connection.execute("PRAGMA database_list").fetchone()
    for suffix in ("", "-wal", "-shm"):
        make_private(Path(file + suffix))
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA journal_size_limit = {_KEPT_LOG_BYTES}")
