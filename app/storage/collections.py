"""Queries on collections. Create, name and retire them under the registry lock."""

import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from app.storage.holds import Held, Holder, add_hold, release_holds
from app.storage.jobs import Job, JobStatus
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.plain_sql import plain_rows
from app.storage.records import Record, new_id
from app.storage.tables.collections import collections
from app.storage.tables.registry import jobs

_BY_NAME = (
    "SELECT id, key, name, job, model, language, sequence, documents, created_at, created_by, "
    "terms, CAST(fields AS TEXT) FROM collections WHERE name = ?"
)


@dataclass(frozen=True)
class Collection(Record):
    id: int
    key: str  # random, so that no index of another collection or database can be taken for its own
    name: str | None
    job: str | None
    model: str
    language: str
    sequence: int  # of its latest change
    documents: int
    created_at: datetime
    created_by: str | None
    terms: int = 1  # the version of the rules that turn its text into terms
    fields: dict[str, float] = field(default_factory=dict)  # searched metadata, with weights


def insert_collection(connection: Connection, **values: Any) -> Collection:
    """Add a collection that has no name yet."""
    statement = insert(collections).values(key=new_id("index"), **values).returning(collections)
    return Collection.from_row(connection.execute(statement).one())


def publish(connection: Connection, collection: Collection, name: str) -> Collection:
    add_hold(connection, Holder("collection", name), Held.MODEL, collection.model)
    statement = update(collections).filter_by(id=collection.id).values(name=name, job=None)
    return Collection.from_row(connection.execute(statement.returning(collections)).one())


def retire(connection: Connection, name: str) -> None:
    release_holds(connection, Holder("collection", name))
    connection.execute(update(collections).filter_by(name=name).values(name=None))


def find_collection(connection: Connection, name: str) -> Collection | None:
    rows = plain_rows(connection, _BY_NAME, (name,))
    if not rows:
        return None
    *first, created, creator, terms, fields = rows[0]
    if isinstance(created, str):  # SQLite keeps a time as text, without its zone
        created = datetime.fromisoformat(created).replace(tzinfo=UTC)
    values = (*first, created.astimezone(UTC), creator, terms, json.loads(fields))
    return Collection(*values)


def refresh(connection: Connection, collection: Collection, *, lock: bool) -> Collection | None:
    """The row as it is now, or None if it has been retired.

    Writers hold the lock until they commit, so changes become visible in order of sequence.
    """
    query = select(collections).filter_by(id=collection.id, name=collection.name)
    return Collection.first(connection, query.with_for_update() if lock else query)


def page_collections(connection: Connection, paging: Paging) -> Paged[Collection]:
    query = select(collections).where(collections.c.name.is_not(None))
    return fetch_page(connection, query, collections.c.name, paging, Collection.from_row)


def load_jobs(connection: Connection, name: str) -> list[Job]:
    """Every load that was submitted under this name, the newest first."""
    query = select(jobs).filter_by(kind="load", subject=name).order_by(jobs.c.position.desc())
    return [Job.from_row(row) for row in connection.execute(query)]


def retired_collections(connection: Connection) -> list[Collection]:
    """Those that were deleted or replaced, or whose job ended before it had filled them."""
    running = select(jobs).where(jobs.c.id == collections.c.job, jobs.c.status == JobStatus.RUNNING)
    query = select(collections).where(collections.c.name.is_(None), ~running.exists())
    return [Collection.from_row(row) for row in connection.execute(query)]


def delete_collection(connection: Connection, collection: Collection) -> None:
    connection.execute(delete(collections).filter_by(id=collection.id))


def index_keys(connection: Connection) -> set[str]:
    return set(connection.scalars(select(collections.c.key)))
