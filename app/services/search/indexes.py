"""Keeps this process's indexes in step with the database."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from threading import Lock

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.search.collections import existing_collection
from app.services.search.contents import change_of
from app.services.search.purging import Purger, indexes_folder
from app.services.support.cache import BoundedCache
from app.storage import documents
from app.storage.collections import Collection, refresh
from app.storage.snapshots import snapshot
from app.storage.versions import Version
from syntagma.core.errors import ConflictError, NotFoundError, UnavailableError
from syntagma.tasks.search.folder import IndexFolder
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import TERMS_VERSION, Scheme
from syntagma.text.analyzer import analyzer_for

logger = logging.getLogger(__name__)

MAX_OPEN_INDEXES = 32
SAVE_EVERY = 1000  # steps of the sequence; fewer are quicker to replay than to save


def scheme_of(collection: Collection) -> Scheme | None:
    """None if it has version 1 of the terms."""
    if collection.terms > TERMS_VERSION:
        raise ConflictError(
            f"The collection {collection.name} was made by a newer release. Upgrade this server.",
            code="newer_format",
        )
    return Scheme(collection.language, collection.fields) if collection.terms > 1 else None


class OpenIndex:
    """One collection's index. Long stretches of changes are indexed once, and shared on disk."""

    def __init__(self, backend: Backend, collection: Collection) -> None:
        self.key = collection.key
        self._database = backend.database
        self._models = backend.models
        self._model = collection.model
        self._folder = IndexFolder(indexes_folder(backend) / collection.key)
        self._analyzer = scheme_of(collection) or analyzer_for(collection.language)
        self._index = Index()
        self._saved = 0  # the sequence of the last index that was read from disk or written to it
        self._lock = Lock()
        self._forget_lost_changes(collection, self._folder.sequence())

    @cached_property
    def encoder_version(self) -> Version:
        """Pinned, so it need be looked up only once."""
        return self._models.resolve(self._model)

    def at(self, connection: Connection, collection: Collection) -> Index | None:
        """The index of exactly what a snapshot sees, or None if it has moved on from there."""
        if (index := self._index).sequence == collection.sequence:
            return index
        with self._lock:
            self._forget_lost_changes(collection, self._index.sequence)
            if collection.sequence - self._saved >= SAVE_EVERY:
                self._catch_up_on_disk(connection, collection)
            self._catch_up(connection, collection)
            return self._index if self._index.sequence == collection.sequence else None

    def _catch_up(self, connection: Connection, collection: Collection) -> None:
        if self._index.sequence < collection.sequence:
            changes = documents.changes(connection, collection, self._index.sequence)
            self._index = self._index.apply(map(change_of, changes), self._analyzer)

    def _catch_up_on_disk(self, connection: Connection, collection: Collection) -> None:
        try:
            with self._folder.locked():
                if self._folder.sequence() > self._saved and (saved := self._folder.load()):
                    self._index, self._saved = saved, saved.sequence
                if collection.sequence - self._saved >= SAVE_EVERY:
                    self._catch_up(connection, collection)
                    self._index, self._saved = self._folder.save(self._index), self._index.sequence
        except OSError as error:
            logger.warning("The index of %s stays in memory: %s", collection.name, error)
            self._saved = collection.sequence

    def _forget_lost_changes(self, collection: Collection, indexed: int) -> None:
        """Start again if the index is ahead of the database, as after restoring a backup."""
        if indexed <= collection.sequence:
            return
        with self._database.read() as connection:
            latest = refresh(connection, collection, lock=False)
        if latest is not None and indexed > latest.sequence:
            with self._folder.locked():
                self._index, self._saved = self._folder.save(Index()), 0


@dataclass(frozen=True)
class View:
    """A collection, its documents and its index, all as of one moment."""

    connection: Connection
    collection: Collection
    index: Index
    encoder_version: Version


@contextmanager
def view_of(backend: Backend, name: str) -> Iterator[View]:
    """Includes every write that was answered before the call, through any process."""
    while True:
        with snapshot(backend.database) as connection:
            try:
                collection = existing_collection(connection, name)
            except NotFoundError:
                backend.shared(_open_indexes).discard(name)
                raise
            opened = _open_index(backend, collection)
            index = opened.at(connection, collection)
            if index is not None:
                yield View(connection, collection, index, opened.encoder_version)
                return


@contextmanager
def locked_view_of(backend: Backend, name: str) -> Iterator[View]:
    """A view that can be written to, and that nobody else changes until it is closed."""
    while True:
        with view_of(backend, name) as view:  # so that little is left to index under the lock
            collection = view.collection
        opened = _open_index(backend, collection)
        with backend.database.write() as connection:
            locked = refresh(connection, collection, lock=True)
            if locked and (index := opened.at(connection, locked)):
                yield View(connection, locked, index, view.encoder_version)
                return


def update_index(backend: Backend, name: str) -> None:
    """Have a writer do the indexing, so that the next search does not wait for it."""
    with suppress(NotFoundError, UnavailableError), view_of(backend, name):
        pass


def _open_indexes(backend: Backend) -> BoundedCache[OpenIndex]:
    backend.shared(Purger).purge_soon()  # what an earlier process left
    return BoundedCache(MAX_OPEN_INDEXES)


def _open_index(backend: Backend, collection: Collection) -> OpenIndex:
    cache = backend.shared(_open_indexes)
    while True:
        opened = cache.get(collection.name, lambda: OpenIndex(backend, collection))
        if opened.key == collection.key:
            return opened
        cache.discard(collection.name)  # the name once meant another collection
        backend.shared(Purger).purge_soon()
