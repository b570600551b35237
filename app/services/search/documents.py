"""Writing and reading the documents of a collection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.search.collections import check_same, existing_collection
from app.services.search.contents import check_document, document_of, encode_documents
from app.services.search.indexes import update_index, view_of
from app.storage import documents
from app.storage.collections import Collection, refresh
from app.storage.documents import Content, Stored
from app.storage.paging import Paged, Paging
from app.storage.snapshots import snapshot
from syntagma.core.corpus import Document
from syntagma.core.errors import NotFoundError
from syntagma.core.work import checked, checkpoint, count_words, expect, supervised

_Outcome = TypeVar("_Outcome")

_INDEXING_SECONDS_PER_WORD = 5e-7
_PAGE_CHARACTERS = 10_000_000
_METADATA_WEIGHT = 4  # parsed JSON takes several times the memory of its text
_ROWS_PER_QUERY = 10


@dataclass(frozen=True)
class Upserted:
    created: int
    updated: int
    warnings: list[str]


def upsert_documents(backend: Backend, name: str, batch: Sequence[Document]) -> Upserted:
    """Store all of the documents or none."""
    for number, document in enumerate(checked(batch)):
        check_document(document, f"documents[{number}].", backend.settings)
    distinct = last_of_each_id(batch)
    updated = store(backend, name, distinct)
    return Upserted(len(distinct) - updated, updated, repeat_warnings(len(batch) - len(distinct)))


def last_of_each_id(batch: Sequence[Document]) -> list[Document]:
    return list({document.id: document for document in batch}.values())


def repeat_warnings(repeats: int) -> list[str]:
    warning = f"{repeats:,} of the documents gave way to a later one with the same id."
    return [warning] if repeats else []


def store(
    backend: Backend, name: str, batch: Sequence[Document], created_at: datetime | None = None
) -> int:
    """Write documents that are checked and distinct. Returns how many replaced another."""
    return encode_and_write(backend, name, batch, documents.write, created_at)


def encode_and_write(
    backend: Backend,
    name: str,
    batch: Sequence[Document],
    write: Callable[[Connection, Collection, Sequence[Content]], _Outcome],
    created_at: datetime | None = None,
) -> _Outcome:
    """Encode documents, then call `write` in a transaction that holds the collection's lock."""
    while True:
        # Opening the index first finds out a restored database before new changes can hide it.
        with view_of(backend, name) as view:
            collection = view.collection
        check_same(collection, created_at or collection.created_at)
        encoder = backend.models.load(view.encoder_version)
        texts = [document.text for document in batch]
        expect(encoder.cost(texts) + _INDEXING_SECONDS_PER_WORD * count_words(texts))
        contents = encode_documents(encoder, batch)
        checkpoint()  # the last: once they are written, the work must not stop or start again
        with backend.database.write() as connection:
            locked = refresh(connection, collection, lock=True)
            if locked is None:
                continue  # it was deleted, or given another encoder, while these were encoded
            outcome = write(connection, locked, contents)
        with supervised():
            update_index(backend, name)
        return outcome


def delete_document(backend: Backend, name: str, document_id: str) -> None:
    while True:
        with view_of(backend, name) as view:
            existing_document(view.connection, view.collection, document_id)
        with backend.database.write() as connection:
            if locked := refresh(connection, view.collection, lock=True):
                if not documents.write(connection, locked, [Content(document_id, None)]):
                    raise _not_found(locked, document_id)
                return


def get_document(backend: Backend, name: str, document_id: str) -> Document:
    with snapshot(backend.database) as connection:
        collection = existing_collection(connection, name)
        return document_of(existing_document(connection, collection, document_id).content)


def list_documents(backend: Backend, name: str, paging: Paging) -> Paged[Document]:
    """A page of long documents ends early, so that its size in memory is bounded."""
    found: list[Document] = []
    cursor, characters = paging.cursor, 0
    with snapshot(backend.database) as connection:
        collection = existing_collection(connection, name)
        while len(found) < paging.limit and characters < _PAGE_CHARACTERS:
            some = Paging(min(_ROWS_PER_QUERY, paging.limit - len(found)), cursor)
            page = documents.page_documents(connection, collection, some)
            for _, _, content in page.items:
                found.append(document_of(content))
                json_characters = len(content.metadata) + len(content.sections)
                characters += len(content.text or "") + _METADATA_WEIGHT * json_characters
            if (cursor := page.next_cursor) is None:
                break
    return Paged(found, cursor)


def existing_document(connection: Connection, collection: Collection, document_id: str) -> Stored:
    found = [] if "\0" in document_id else [*documents.by_id(connection, collection, [document_id])]
    if not found:
        raise _not_found(collection, document_id)
    return found[0]


def _not_found(collection: Collection, document_id: str) -> NotFoundError:
    return NotFoundError(
        f"The collection {collection.name} has no document {document_id[:120]!r}.",
        code="document_not_found",
    )
