"""Rows as frozen dataclasses, so that no other layer handles SQLAlchemy's."""

import secrets
from dataclasses import fields
from typing import Any, Self

from sqlalchemy import Connection, Executable, Row


class Record:
    """The base of a dataclass whose fields are named as columns."""

    @classmethod
    def from_row(cls, row: Row[*tuple[Any, ...]]) -> Self:
        return cls(**{field.name: row._mapping[field.name] for field in fields(cls)})  # type: ignore[arg-type]

    @classmethod
    def first(cls, connection: Connection, query: Executable, **values: Any) -> Self | None:
        row = connection.execute(query, values).first()
        return None if row is None else cls.from_row(row)


def new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(8)}"
