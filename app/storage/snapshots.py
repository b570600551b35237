"""Every table's rows as JSON, and back, whatever the database and the schema's revision."""

import base64
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    Column,
    Connection,
    DateTime,
    LargeBinary,
    MetaData,
    Table,
    func,
    insert,
    select,
)

from app.storage.database import Database
from syntagma.core.work import batched

_REVISION_TABLE = "alembic_version"
_BATCH_ROWS = 1000


@contextmanager
def snapshot(database: Database) -> Iterator[Connection]:
    """A connection that sees one moment, while others go on writing."""
    with database.read() as connection:
        if database.is_sqlite:
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def stored_tables(connection: Connection) -> list[Table]:
    """Each after those that it refers to. They are reflected, so an older schema reads too."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != _REVISION_TABLE]


def schema_revision(connection: Connection) -> str:
    query = f"SELECT version_num FROM {_REVISION_TABLE}"
    return str(connection.exec_driver_sql(query).scalar_one())


def dump_rows(connection: Connection, table: Table) -> Iterator[dict[str, Any]]:
    for row in connection.execute(select(table).execution_options(yield_per=_BATCH_ROWS)):
        yield {name: _dumped(value) for name, value in row._mapping.items()}


def load_rows(connection: Connection, table: Table, rows: Iterable[dict[str, Any]]) -> int:
    """Insert dumped rows, and return how many there were."""
    for column in table.columns:
        if isinstance(column.type, JSON):
            column.type.none_as_null = bool(column.nullable)
    loaded = (
        {column.name: _loaded(column, row[column.name]) for column in table.c} for row in rows
    )
    count = 0
    for batch in batched(loaded, _BATCH_ROWS):
        connection.execute(insert(table), batch)
        count += len(batch)
    serial = table.autoincrement_column
    if serial is not None and connection.dialect.name == "postgresql":
        sequence = func.pg_get_serial_sequence(table.name, serial.name)
        connection.execute(select(func.setval(sequence, func.max(serial))))
    return count


def _dumped(value: Any) -> Any:
    if isinstance(value, datetime):
        return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
    return base64.b64encode(value).decode() if isinstance(value, bytes) else value


def _loaded(column: Column[Any], value: Any) -> Any:
    if value is not None and isinstance(column.type, DateTime):
        return datetime.fromisoformat(value)
    if value is not None and isinstance(column.type, LargeBinary):
        return base64.b64decode(value)
    return value
