"""Runs the few queries of every search as plain SQL, which saves a tenth of a short request."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row


def plain_rows(
    connection: Connection, sql: str, values: tuple[int | str, ...]
) -> Sequence[Row[*tuple[Any, ...]]]:
    """Each `?` stands for a value. Columns come as the driver gives them, unconverted."""
    if connection.dialect.paramstyle != "qmark":
        sql = sql.replace("?", "%s")
    return connection.exec_driver_sql(sql, values).all()
