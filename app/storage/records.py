"""Rows as frozen dataclasses, so that no other layer handles SQLAlchemy's."""

import secrets
from dataclasses import fields
from typing import Any, Self

from sqlalchemy import Row


class Record:
    """The base of a dataclass whose fields are named as columns."""

    @classmethod
    def from_row(cls, row: Row[*tuple[Any, ...]]) -> Self:
        return cls(**{field.name: row._mapping[field.name] for field in fields(cls)})  # type: ignore[arg-type]


def new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(8)}"
