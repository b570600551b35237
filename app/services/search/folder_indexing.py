"""Brings a collection up to date with a folder of documents on this machine.

Each document's metadata records the folder's name and a fingerprint of the file, so a later run
reads only the files that changed, and removes only documents that came from that folder.
"""

import hashlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import orjson

from app.services.backend import Backend
from app.services.data.extraction import CappedExtractor
from app.services.search.collections import existing_collection
from app.services.search.contents import check_document
from app.services.search.documents import store
from app.services.search.editing import delete_documents
from app.storage.inventory import ids_and_metadata
from app.storage.snapshots import snapshot
from syntagma.core.algorithm import Progress
from syntagma.core.corpus import Document
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.work import batched
from syntagma.formats.documents.entries import Entry, Listing, document_of
from syntagma.formats.documents.file_types import READERS_VERSION, Extractor

# Small, so that the progress bar moves and an interrupted run keeps nearly all of its work.
_BATCH_CHARACTERS = 500_000
_BATCH_DOCUMENTS = 500


@dataclass
class Indexed:
    collection: str
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0
    unreadable: dict[str, str] = field(default_factory=dict)  # the cause, by path
    warnings: list[str] = field(default_factory=list)


class _Origin(NamedTuple):
    source: object
    fingerprint: str


def index_files(
    backend: Backend,
    name: str,
    source: str,
    listing: Listing,
    progress: Progress,
    *,
    encoding: str | None = None,
) -> Indexed:
    """A file that can no longer be read keeps the document that it had."""
    with snapshot(backend.database) as connection:
        collection = existing_collection(connection, name)
        stored = {key: _origin(data) for key, data in ids_and_metadata(connection, collection)}
    with closing(CappedExtractor(backend)) as extractor:
        run = _Run(backend, Indexed(name), source, stored, extractor, encoding)
        changed = run.changed_documents(listing, progress)
        for batch in batched(changed, _BATCH_CHARACTERS, lambda d: len(d.text), _BATCH_DOCUMENTS):
            replaced = store(backend, name, batch, collection.created_at)
            run.report.added += len(batch) - replaced
            run.report.updated += replaced
    if gone := run.gone(listing):
        run.report.removed = delete_documents(backend, name, gone)
    run.report.warnings += listing.warnings()
    return run.report


def _origin(metadata: str) -> _Origin:
    fields = orjson.loads(metadata)
    return _Origin(fields.get("indexed_from"), str(fields.get("fingerprint")))


@dataclass
class _Run:
    backend: Backend
    report: Indexed
    source: str
    stored: dict[str, _Origin]
    extractor: Extractor
    encoding: str | None
    emptied: set[str] = field(default_factory=set)

    def changed_documents(self, listing: Listing, progress: Progress) -> Iterator[Document]:
        report = self.report
        report.unreadable.update(listing.unreadable)
        total, done = sum(entry.size + 1 for entry in listing.entries.values()), 0
        displaced = []
        for document_id, entry in sorted(listing.entries.items()):
            progress(done / total, document_id)
            done += entry.size + 1
            try:
                document = self._read_if_changed(entry)
            except (InvalidInputError, TooLargeError) as error:
                report.unreadable[document_id] = error.detail
                if error.code == "empty_document":
                    self.emptied.add(document_id)
                continue
            if document is None:
                report.unchanged += 1
                continue
            if document_id in self.stored and self.stored[document_id].source != self.source:
                displaced.append(document_id)
            yield document
        if displaced:
            report.warnings.append(
                f"Documents from elsewhere were replaced by files with the same path: "
                f"{len(displaced):,}. The first: {displaced[0]}."
            )

    def gone(self, listing: Listing) -> list[str]:
        """The ids of this folder's documents whose files were deleted, excluded or emptied."""
        unread = {*listing.unreadable, *listing.links}
        present = (listing.entries.keys() | unread) - self.emptied
        # A link that is broken or was not followed may stand for a folder.
        closed = tuple(f"{path.rstrip('/')}/" for path in unread - listing.entries.keys())
        return [
            key
            for key, origin in self.stored.items()
            if origin.source == self.source and key not in present and not key.startswith(closed)
        ]

    def _read_if_changed(self, entry: Entry) -> Document | None:
        data = entry.read()
        digest = hashlib.sha256(f"{READERS_VERSION} ".encode())
        digest.update(data)
        origin = _Origin(self.source, f"{digest.hexdigest()[:32]} {self.encoding or ''}".strip())
        # A run that names no encoding leaves alone what an earlier one read with its own.
        known = self.stored.get(entry.id, _Origin(None, ""))
        if known == origin or known._replace(fingerprint=known.fingerprint[:32]) == origin:
            return None
        extracted = self.extractor(data, entry.file_type, self.encoding)
        self.report.warnings += (f"{entry.id}: {warning}" for warning in extracted.warnings)
        document = document_of(entry.id, extracted)
        marks = {"indexed_from": origin.source, "fingerprint": origin.fingerprint}
        document = replace(document, metadata={**document.metadata, **marks})
        check_document(document, "", self.backend.settings)
        return document
