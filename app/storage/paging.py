"""Keyset paging, which neither skips nor repeats rows while others are added or deleted."""

import base64
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Connection, Row, Select

from syntagma.core.errors import InvalidInputError

Item = TypeVar("Item")


@dataclass(frozen=True)
class Paging:
    limit: int = 100
    cursor: str | None = None


@dataclass(frozen=True)
class Paged(Generic[Item]):
    items: Sequence[Item]
    next_cursor: str | None


def fetch_page(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    key: ColumnElement[Any],
    paging: Paging,
    build: Callable[[Row[*tuple[Any, ...]]], Item],
    *,
    descending: bool = False,
) -> Paged[Item]:
    """Run `query` in the order of `key`, a unique column among those that it selects."""
    if paging.cursor:
        last = decode_cursor(paging.cursor, key.type.python_type)
        query = query.where(key < last if descending else key > last)
    query = query.order_by(key.desc() if descending else key).limit(paging.limit + 1)
    rows = connection.execute(query).all()
    shown = rows[: paging.limit]
    cursor = encode_cursor(shown[-1]._mapping[key]) if len(rows) > len(shown) else None
    return Paged([build(row) for row in shown], cursor)


def encode_cursor(key: int | str) -> str:
    return base64.urlsafe_b64encode(json.dumps(key).encode()).decode().rstrip("=")


def decode_cursor(cursor: str, expected: type) -> int | str:
    try:
        key = json.loads(base64.urlsafe_b64decode(cursor + "=="))
        if type(key) is int is expected and 0 <= key < 2**63:
            return key
        if type(key) is str is expected and b"\0" not in key.encode():
            return key
    except (ValueError, RecursionError):
        pass
    raise InvalidInputError(
        "cursor: this is not a `next_cursor` from this list. Leave it out to start again.",
        code="invalid_cursor",
    )
