"""What a collection holds, without its texts and vectors."""

from collections.abc import Iterator

from sqlalchemy import Connection, select

from app.storage.collections import Collection
from app.storage.tables.collections import documents

_ROWS_AT_ONCE = 1000


def ids_and_metadata(connection: Connection, collection: Collection) -> Iterator[tuple[str, str]]:
    """The metadata is JSON."""
    query = (
        select(*documents.c["id", "metadata"])
        .where(documents.c.collection_id == collection.id, documents.c.text.is_not(None))
        .execution_options(yield_per=_ROWS_AT_ONCE)
    )
    with connection.execute(query) as rows:
        yield from ((row.id, row.metadata) for row in rows)
