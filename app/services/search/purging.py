"""Frees the rows and index files that no collection uses any longer."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

from app.services.backend import Backend
from app.storage import collections, documents
from app.storage.collections import Collection

_PAUSE_SECONDS = 0.02  # SQLite's writers do not queue, so leave them gaps


def indexes_folder(backend: Backend) -> Path:
    return backend.settings.data_dir / "indexes"


class Purger:
    """Works in short transactions. Whatever one purge leaves undone, the next one does."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._background = ThreadPoolExecutor(1, thread_name_prefix="purge")
        self._closing = Event()

    def purge(self) -> None:
        database = self._backend.database
        with database.read() as connection:
            retired = collections.retired_collections(connection)
        for collection in retired:
            while self._purge_some(collection):
                if self._closing.wait(_PAUSE_SECONDS):
                    return
        folders = list(indexes_folder(self._backend).glob("index_*"))  # none is newer than `used`
        with database.read() as connection:
            used = collections.index_keys(connection)
        for folder in folders:
            if folder.name not in used:
                shutil.rmtree(folder, ignore_errors=True)

    def purge_soon(self) -> None:
        self._background.submit(self.purge)

    def close(self) -> None:
        self._closing.set()
        self._background.shutdown(cancel_futures=True)

    def _purge_some(self, collection: Collection) -> bool:
        with self._backend.database.write() as connection:
            collections.refresh(connection, collection, lock=True)
            more = documents.purge_some(connection, collection)
            if not more:
                collections.delete_collection(connection, collection)
            return more
