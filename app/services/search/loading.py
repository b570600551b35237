"""The job that loads a dataset of documents into a collection."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

import orjson
from pydantic import BaseModel
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.datasets import existing_dataset, get_dataset, iterate_rows
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.search.collections import check_same, existing_collection
from app.services.search.contents import check_document, document_of, in_batches
from app.services.search.documents import encode_and_write, last_of_each_id, repeat_warnings
from app.services.search.editing import delete_documents
from app.services.search.numbering import (
    EarlierLoad,
    Numbering,
    choose_numbering,
    differs,
    is_numbered,
    place,
)
from app.storage import documents
from app.storage.collections import Collection, load_jobs
from app.storage.datasets import Dataset, find_dataset
from app.storage.documents import Content
from app.storage.holds import Held
from app.storage.inventory import ids_and_metadata
from app.storage.jobs import Job
from app.storage.snapshots import snapshot
from syntagma.core.corpus import DatasetKind, Document
from syntagma.core.errors import InvalidInputError
from syntagma.formats.documents.rows import DOCUMENT_FORMATS
from syntagma.formats.reading import FAULTY_ROWS


class _Request(BaseModel):
    collection: str
    created_at: datetime
    dataset: str
    # Jobs of release 0.1.0 have none of these.
    numbering: Numbering | None = None  # None if the file had ids
    follows_numbers: bool = False  # an earlier load gave row numbers as ids
    prune: bool = False


def submit_load(backend: Backend, name: str, dataset_id: str, *, prune: bool = False) -> Job:
    with backend.database.write_registry() as connection:
        collection = existing_collection(connection, name)
        dataset = existing_dataset(connection, dataset_id, (DatasetKind.DOCUMENTS,))
        earlier = list(_numbered_loads(connection, name, collection))
        if prune and any(own.startswith(FAULTY_ROWS) for own in dataset.warnings):
            raise InvalidInputError(
                "prune: faulty rows were left out of the dataset, and their documents would be "
                "deleted. Mend the rows and upload it again, or load it without `prune`."
            )
        numbering = None
        if is_numbered(dataset):
            if prune:
                raise InvalidInputError(
                    "prune: the dataset's file has no ids, so its rows cannot be matched with the "
                    "collection's documents. Give it an id column."
                )
            numbering = choose_numbering(dataset.digest, collection, earlier)
        request = _Request(
            collection=name,
            created_at=collection.created_at,
            dataset=dataset.id,
            numbering=numbering,
            follows_numbers=any(load.keeps_numbers for load in earlier),
            prune=prune,
        )
        return enqueue(backend, connection, "load", name, request, [(Held.DATASET, dataset.id)])


def _numbered_loads(
    connection: Connection, name: str, collection: Collection
) -> Iterator[EarlierLoad]:
    for job in load_jobs(connection, name):
        request = _Request.model_validate(job.request)
        if request.created_at != collection.created_at:
            continue  # it was for a deleted collection of the same name
        if request.numbering is not None:
            yield EarlierLoad(job.status, request.numbering.digest, request.numbering.keeps_numbers)
        elif "numbering" not in request.model_fields_set:
            dataset = find_dataset(connection, request.dataset)
            if dataset is None or is_numbered(dataset):
                digest = dataset.digest if dataset else None
                yield EarlierLoad(job.status, digest, keeps_numbers=True, may_have_overwritten=True)


def run_load(run: JobRun) -> Commit:
    """Check every row, then upsert in batches. Doing so again after an interruption is harmless."""
    backend, request = run.backend, _Request.model_validate(run.job.request)
    dataset = get_dataset(backend, request.dataset)
    if request.numbering is None and is_numbered(dataset):
        request.numbering = Numbering(digest=dataset.digest)
    ids = set()
    run.progress(0, "checking documents")
    for number, document in enumerate(iterate_rows(backend, dataset), 1):
        check_document(document, f"row {number}: ", backend.settings)
        ids.add(document.id)
    are_files = dataset.read_as.get("format") in DOCUMENT_FORMATS
    done = 0
    counts: Counter[str] = Counter()
    for batch in in_batches(iterate_rows(backend, dataset), lambda document: document.text):
        distinct = last_of_each_id(batch)
        changed = _changed(backend, request, distinct) if are_files else distinct
        write = partial(
            _write_batch, request, run.folder / f"counts-{done}", len(distinct) - len(changed)
        )
        counts += encode_and_write(backend, request.collection, changed, write, request.created_at)
        done += len(batch)
        run.progress(done / dataset.rows, "loading documents")
    result = {
        "collection": request.collection,
        "documents": len(ids),
        "added": counts["added"],
        "replaced": counts["replaced"],
        "id_prefix": request.numbering.prefix if request.numbering and counts["prefixed"] else None,
    }
    if are_files:
        result["unchanged"] = counts["unchanged"]
    if request.prune:
        result["removed"] = _prune(run, request, dataset, ids)
    warnings = repeat_warnings(dataset.rows - len(ids)) + _warnings(counts, request.numbering)
    return lambda _: {**result, "warnings": warnings}


def _changed(backend: Backend, request: _Request, batch: Sequence[Document]) -> list[Document]:
    """Most files of a folder are as they were, and need not be encoded again."""
    with backend.database.read() as connection:
        collection = existing_collection(connection, request.collection)
        stored = documents.written(connection, collection, [document.id for document in batch])
    held = {key: document_of(own) for key, own in stored.items() if own.text is not None}
    return [document for document in batch if held.get(document.id) != document]


def _prune(run: JobRun, request: _Request, dataset: Dataset, ids: set[str]) -> int:
    """A file that is in the archive, but could not be read, keeps its document."""
    kept = ids.union(dataset.read_as.get("unreadable", ()))
    with snapshot(run.backend.database) as connection:
        collection = existing_collection(connection, request.collection)
        check_same(collection, request.created_at)
        gone = [key for key, _ in ids_and_metadata(connection, collection) if key not in kept]
    counts = _first_counts(run.folder / "counts-pruned", Counter(removed=len(gone)))
    delete_documents(run.backend, request.collection, gone)
    return counts["removed"]


def _write_batch(
    request: _Request,
    record: Path,
    unchanged: int,
    connection: Connection,
    locked: Collection,
    contents: Sequence[Content],
) -> Counter[str]:
    counts: Counter[str] = Counter()
    placement: Counter[str] = Counter()
    if request.numbering is not None:
        placed = place(connection, locked, contents, request.numbering)
        contents = placed.contents
        placement.update(prefixed=placed.prefixed, edited=placed.edited)
    elif request.follows_numbers:
        numbers = [content.id for content in contents if content.id.isdecimal()]
        stored = documents.written(connection, locked, numbers)
        counts.update(displaced=sum(differs(content, stored) for content in contents))
    replaced = documents.write(connection, locked, contents)
    counts.update(
        added=len(contents) - replaced, replaced=replaced + unchanged, unchanged=unchanged
    )
    return _first_counts(record, counts) + placement


def _first_counts(record: Path, counts: Counter[str]) -> Counter[str]:
    """Keep what the first attempt counted: a later one would call its additions replacements."""
    if not record.exists():
        draft = record.with_suffix(".partial")
        draft.write_bytes(orjson.dumps(counts))
        draft.replace(record)
    try:
        return Counter(orjson.loads(record.read_bytes()))
    except orjson.JSONDecodeError:
        return counts  # a power cut can leave the file empty


def _warnings(counts: Counter[str], numbering: Numbering | None) -> list[str]:
    warnings = []
    if numbering is not None and counts["prefixed"]:
        warnings.append(
            f"The file has no ids, and plain row numbers are in use in this collection, so "
            f"{counts['prefixed']:,} of its documents have the id {numbering.prefix}NUMBER."
        )
    if counts["edited"]:
        warnings.append(
            f"{counts['edited']:,} of the documents were changed after this dataset was loaded, "
            "and stay as they are. Delete them and load it again to get its rows back."
        )
    if counts["displaced"]:
        warnings.append(
            f"{counts['displaced']:,} of the documents replaced a different one whose id is a "
            "number. If that was a row of a file without ids, give these documents other ids, "
            "delete the numbered ones, and load both files again."
        )
    return warnings
