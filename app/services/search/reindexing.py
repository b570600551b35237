"""The job that moves a collection to other settings and the latest terms while it keeps answering.

It fills an unnamed copy from the collection's sequence of changes, and indexes that. Its commit
locks the original, copies the last few changes, and hands the name over.
"""

from collections.abc import Sequence
from contextlib import closing
from datetime import datetime
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.search.collections import check_same, existing_collection
from app.services.search.contents import document_of, encode_documents, in_batches
from app.services.search.indexes import OpenIndex
from app.services.search.purging import Purger
from app.services.support.names import resolve
from app.storage import collections, documents
from app.storage.collections import Collection
from app.storage.documents import Content, Stored
from app.storage.holds import Held
from app.storage.jobs import Job
from app.storage.snapshots import snapshot
from syntagma.core.algorithm import Task
from syntagma.core.errors import ConflictError
from syntagma.tasks.search.keywords import TERMS_VERSION, check_fields
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.analyzer import language_code

_FEW_CHANGES = 50  # few enough to encode while writers wait


class _Request(BaseModel):
    collection: str
    created_at: datetime
    model: str
    language: str
    fields: dict[str, float] | None = None  # None: as they are when the job runs


def submit_reindex(
    backend: Backend,
    name: str,
    model: str | None,
    language: str | None,
    fields: dict[str, float] | None = None,
) -> Job:
    check_fields(fields or {})
    with backend.database.write_registry() as connection:
        source = existing_collection(connection, name)
        version = resolve(connection, source.model if model is None else model, (Task.ENCODER,))
        code = source.language if language is None else language_code(language)
        request = _Request(
            collection=name,
            created_at=source.created_at,
            model=version.model,
            language=code,
            fields=fields,
        )
        return enqueue(backend, connection, "reindex", name, request, [(Held.MODEL, version.model)])


def run_reindex(run: JobRun) -> Commit:
    backend, request = run.backend, _Request.model_validate(run.job.request)
    backend.shared(Purger).purge()
    copier = _Copier(backend, request, run.job)
    while (source := copier.source()).sequence - copier.position > _FEW_CHANGES:
        run.progress(copier.position / source.sequence, "copying documents")
        copier.copy_batch(source)
    return copier.hand_over


class _Copier:
    def __init__(self, backend: Backend, request: _Request, job: Job) -> None:
        self._backend = backend
        self._request = request
        self._encoder: Encoder = backend.models.get(request.model)
        self.position = 0  # in the source's sequence
        with backend.database.write_registry() as connection:
            self._source = source = existing_collection(connection, request.collection)
            check_same(source, request.created_at)
            self._copy = collections.insert_collection(
                connection,
                job=job.id,
                model=request.model,
                language=request.language,
                terms=TERMS_VERSION,
                fields=source.fields if request.fields is None else request.fields,
                created_at=source.created_at,
                created_by=source.created_by,
            )
        self._index = OpenIndex(backend, self._copy)

    def source(self) -> Collection:
        with self._backend.database.read() as connection:
            return _current(connection, self._source, lock=False)

    def copy_batch(self, source: Collection) -> None:
        database = self._backend.database
        with (
            snapshot(database) as connection,
            closing(documents.changes(connection, source, self.position)) as changes,
        ):
            batch = next(in_batches(changes, _text), [])
        contents = self._encode(batch)
        with database.write() as connection:
            documents.write(connection, _current(connection, self._copy, lock=True), contents)
        with snapshot(database) as connection:
            self._index.at(connection, _current(connection, self._copy, lock=False))

    def hand_over(self, connection: Connection) -> dict[str, Any]:
        name = self._request.collection
        source = _current(connection, self._source, lock=True)
        rest = self._encode(list(documents.changes(connection, source, self.position)))
        documents.write(connection, _current(connection, self._copy, lock=True), rest)
        collections.retire(connection, name)
        moved = collections.publish(connection, self._copy, name)
        self._backend.database.after_commit(connection, self._backend.shared(Purger).purge)
        return {"collection": name, "model": moved.model, "documents": moved.documents}

    def _encode(self, batch: Sequence[Stored]) -> list[Content]:
        """Encode these changes anew if the encoder is another, and move past them."""
        self.position = batch[-1].sequence if batch else self.position
        if self._request.model == self._source.model:
            return [stored.content for stored in batch]
        live = [document_of(stored.content) for stored in batch if _text(stored) is not None]
        deleted = [stored.content for stored in batch if _text(stored) is None]
        return encode_documents(self._encoder, live) + deleted


def _current(connection: Connection, collection: Collection, *, lock: bool) -> Collection:
    current = collections.refresh(connection, collection, lock=lock)
    if current is None:
        raise ConflictError(
            "The collection was deleted or reindexed while this job ran. Submit it again.",
            code="collection_replaced",
        )
    return current


def _text(stored: Stored) -> str | None:
    return stored.content.text
