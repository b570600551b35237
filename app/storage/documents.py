"""Queries on the documents of a collection, which are also its sequence of changes."""

from collections.abc import Generator, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, bindparam, delete, func, select, update
from sqlalchemy.dialects import postgresql, sqlite

from app.storage.collections import Collection
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.plain_sql import plain_rows
from app.storage.tables.collections import collections, documents

_VALUES_AT_ONCE = 1000  # well within either database's limit on parameters
_ROWS_AT_ONCE = 200
_WORTH_PLANNING = 1024  # documents


class Content(NamedTuple):
    id: str
    text: str | None  # None: deleted
    metadata: str = "{}"
    bounds: bytes = b""  # where each passage ends, as little-endian int32
    vectors: bytes = b""  # [passages, dimensions], as little-endian int16
    sections: str = "[]"

    @property
    def passages(self) -> int:
        return len(self.bounds) // 4


class Stored(NamedTuple):
    sequence: int
    origin: int
    content: Content


_OF_COLLECTION = documents.c.collection_id == bindparam("collection")
_IS_LIVE = documents.c.text.is_not(None)
_ROWS = select(documents.c.sequence, documents.c.origin, *documents.c[Content._fields])
_SINCE = _ROWS.where(_OF_COLLECTION, documents.c.sequence > bindparam("after"))
_WITH_SEQUENCES = (_OF_COLLECTION, documents.c.sequence.in_(bindparam("values")))
_BY_SEQUENCE = _ROWS.where(*_WITH_SEQUENCES)
_IDS_BY_SEQUENCE = select(documents.c.sequence, documents.c.id).where(*_WITH_SEQUENCES)
_WITH_IDS = (_OF_COLLECTION, _IS_LIVE, documents.c.id.in_(bindparam("values")))
_BY_ID = _ROWS.where(*_WITH_IDS)
_LIVE_IDS = select(documents.c.id).where(*_WITH_IDS)
_WRITTEN = select(*documents.c["id", "text", "metadata", "sections"]).where(
    _OF_COLLECTION, documents.c.id.in_(bindparam("values"))
)


def write(connection: Connection, locked: Collection, contents: Sequence[Content]) -> int:
    """Store or delete documents with distinct ids. Returns how many of them existed."""
    ids = [content.id for content in contents]
    existing = {row.id for row in _matching(connection, _LIVE_IDS, locked, ids)}
    contents = [own for own in contents if own.text is not None or own.id in existing]
    if not contents:
        return 0
    # A step for each passage, so that a gap in the sequence says how much work it holds.
    steps = (max(content.passages, 1) for content in contents)
    sequences = [*accumulate(steps, initial=locked.sequence)][1:]
    rows = [
        {"collection_id": locked.id, "sequence": sequence, "origin": sequence, **content._asdict()}
        for sequence, content in zip(sequences, contents, strict=True)
    ]
    connection.execute(_upsert(connection.dialect.name), rows)
    growth = sum(content.text is not None for content in contents) - len(existing)
    totals = {"sequence": sequences[-1], "documents": locked.documents + growth}
    connection.execute(update(collections).filter_by(id=locked.id).values(totals))
    _tell_planner(connection, locked.documents, locked.documents + growth)
    return len(existing)


def _tell_planner(connection: Connection, before: int, after: int) -> None:
    """Postgres scans a collection that it believes is small, so update it at each doubling."""
    doubled = after >= _WORTH_PLANNING and after.bit_length() > before.bit_length()
    if doubled and connection.dialect.name == "postgresql":
        connection.exec_driver_sql("ANALYZE (SKIP_LOCKED) documents (collection_id, id, sequence)")


@cache
def _upsert(dialect: str) -> sqlite.Insert | postgresql.Insert:
    insert = (sqlite.insert if dialect == "sqlite" else postgresql.insert)(documents)
    changed = {name: insert.excluded[name] for name in ("sequence", *Content._fields[1:])}
    return insert.on_conflict_do_update(index_elements=["collection_id", "id"], set_=changed)


def changes(
    connection: Connection, collection: Collection, after: int
) -> Generator[Stored, None, None]:
    """Stream the latest state of each document that has changed since a sequence number."""
    query = _SINCE.order_by(documents.c.sequence).execution_options(yield_per=_ROWS_AT_ONCE)
    with connection.execute(query, {"collection": collection.id, "after": after}) as rows:
        yield from map(_stored, rows)


def by_id(connection: Connection, collection: Collection, ids: Sequence[str]) -> Iterator[Stored]:
    return map(_stored, _matching(connection, _BY_ID, collection, ids))


def written(
    connection: Connection, collection: Collection, ids: Sequence[str]
) -> dict[str, Content]:
    """What was last written under each id, deletions included, without its vectors."""
    rows = _matching(connection, _WRITTEN, collection, ids)
    return {row.id: Content(**row._mapping) for row in rows}


def by_sequence(
    connection: Connection, collection: Collection, sequences: Sequence[int]
) -> Iterator[Stored]:
    return map(_stored, _matching(connection, _BY_SEQUENCE, collection, sequences))


def texts_by_sequence(
    connection: Connection, collection: Collection, sequences: Sequence[int]
) -> dict[int, Content]:
    """One or more documents with metadata, but without passages, vectors and sections."""
    sql = (
        "SELECT sequence, id, text, metadata FROM documents "
        f"WHERE collection_id = ? AND sequence IN ({', '.join('?' * len(sequences))})"
    )
    rows = plain_rows(connection, sql, (collection.id, *sequences))
    return {own: Content(name, text, metadata) for own, name, text, metadata in rows}


def ids_by_sequence(
    connection: Connection, collection: Collection, sequences: Sequence[int]
) -> dict[int, str]:
    return dict(_matching(connection, _IDS_BY_SEQUENCE, collection, sequences))


def page_documents(connection: Connection, collection: Collection, paging: Paging) -> Paged[Stored]:
    query = _ROWS.where(documents.c.collection_id == collection.id, _IS_LIVE)
    return fetch_page(connection, query, documents.c.id, paging, _stored)


def purge_some(connection: Connection, collection: Collection) -> bool:
    """Remove the oldest few rows, so that other writers never wait long. False if none is left."""
    own = documents.c.collection_id == collection.id
    first = connection.scalar(select(func.min(documents.c.sequence)).where(own))
    if first is not None:
        connection.execute(delete(documents).where(own, documents.c.sequence < first + 10_000))
    return first is not None


def _matching(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    collection: Collection,
    values: Sequence[int | str],
) -> Iterator[Any]:
    for start in range(0, len(values), _VALUES_AT_ONCE):
        some = values[start : start + _VALUES_AT_ONCE]
        with connection.execute(query, {"collection": collection.id, "values": some}) as rows:
            yield from rows


def _stored(row: Any) -> Stored:
    sequence, origin, *content = row
    return Stored(sequence, origin, Content._make(content))
