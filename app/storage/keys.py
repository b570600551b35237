"""Queries on API keys. A revoked key keeps its row, since records of changes name it."""

from dataclasses import asdict, dataclass, field
from datetime import datetime

from sqlalchemy import Connection, insert, select, update

from app.storage.records import Record
from app.storage.tables.base import now
from app.storage.tables.keys import api_keys


@dataclass(frozen=True)
class ApiKey(Record):
    name: str
    digest: str
    scopes: list[str]
    requests_per_second: float | None
    created_at: datetime = field(default_factory=now)
    revoked_at: datetime | None = None


def insert_key(connection: Connection, key: ApiKey) -> None:
    connection.execute(insert(api_keys).values(asdict(key)))


def all_keys(connection: Connection) -> list[ApiKey]:
    rows = connection.execute(select(api_keys).order_by(api_keys.c.created_at))
    return [ApiKey.from_row(row) for row in rows]


def mark_revoked(connection: Connection, name: str) -> None:
    connection.execute(
        update(api_keys).filter_by(name=name, revoked_at=None).values(revoked_at=now())
    )
