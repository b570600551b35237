"""The job that loads a dataset of documents into a collection."""

from datetime import datetime

from pydantic import BaseModel

from app.nlp.corpus import DatasetKind
from app.services.backend import Backend
from app.services.datasets import existing_dataset, get_dataset, iterate_rows
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.search.collections import existing_collection
from app.services.search.contents import check_document, in_batches
from app.services.search.documents import last_of_each_id, repeat_warnings, store
from app.storage.holds import Held
from app.storage.jobs import Job


class _Request(BaseModel):
    collection: str
    created_at: datetime
    dataset: str


def submit_load(backend: Backend, name: str, dataset_id: str) -> Job:
    with backend.database.write_registry() as connection:
        collection = existing_collection(connection, name)
        dataset = existing_dataset(connection, dataset_id, (DatasetKind.DOCUMENTS,))
        request = _Request(collection=name, created_at=collection.created_at, dataset=dataset.id)
        return enqueue(backend, connection, "load", name, request, [(Held.DATASET, dataset.id)])


def run_load(run: JobRun) -> Commit:
    """Check every row, then upsert in batches. Doing so again after an interruption is harmless."""
    backend, request = run.backend, _Request.model_validate(run.job.request)
    dataset = get_dataset(backend, request.dataset)
    ids = set()
    run.progress(0, "checking documents")
    for number, document in enumerate(iterate_rows(backend, dataset), 1):
        check_document(document, f"row {number}: ", backend.settings)
        ids.add(document.id)
    done = 0
    for batch in in_batches(iterate_rows(backend, dataset), lambda document: document.text):
        store(backend, request.collection, last_of_each_id(batch), created_at=request.created_at)
        done += len(batch)
        run.progress(done / dataset.rows, "loading documents")
    warnings = repeat_warnings(dataset.rows - len(ids))
    return lambda _: {"collection": request.collection, "documents": len(ids), "warnings": warnings}
