"""Commands work on the data folder and database directly, with or without a running server."""

import time
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import Any

from app.cli.output import print_json, print_notice, print_warnings, progress_bar
from app.errors import NotFoundError, SyntagmaError
from app.nlp.corpus import DatasetKind
from app.nlp.formats.reader import ReadOptions
from app.services.backend import Backend
from app.services.datasets import create_dataset
from app.services.jobs.queue import cancel_job, get_job
from app.services.jobs.runner import work_on
from app.services.startup import start_backend
from app.settings import Settings
from app.storage.jobs import Job


@contextmanager
def local_backend() -> Iterator[Backend]:
    with closing(start_backend(Settings())) as backend:
        yield backend.acting_as("cli")


def dataset_id(backend: Backend, source: str, kind: DatasetKind, options: ReadOptions) -> str:
    """The id of the dataset that an argument names, uploading it first if it is a file."""
    path = Path(source)
    if not path.is_file():
        if source.startswith("ds_"):
            return source
        raise NotFoundError(f"There is no file {source}, and it is not a dataset's id (ds_...).")
    dataset = create_dataset(backend, path, kind, options, path.name)
    print_notice("read", f"{dataset.rows:,} rows of {path.name} as dataset {dataset.id}")
    print_warnings(dataset.warnings)
    return dataset.id


def choose_kind(source: str, kinds: Collection[DatasetKind]) -> DatasetKind:
    """The algorithm's own first choice, unless the file is plainly a treebank."""
    if ".conllu" in Path(source).suffixes and DatasetKind.TREEBANK in kinds:
        return DatasetKind.TREEBANK
    return next(iter(kinds), DatasetKind.TEXT)


def complete(backend: Backend, job: Job, *, as_json: bool) -> dict[str, Any]:
    """See a job through with a progress bar, and return its result. Ctrl-C cancels it."""
    stopping = Event()
    worker = Thread(target=work_on, args=(backend, job, stopping))
    worker.start()
    try:
        with progress_bar() as bar:
            task = bar.add_task("queued", total=1)
            while not (job := get_job(backend, job.id)).is_finished:
                bar.update(task, completed=job.progress, description=job.step or job.status)
                time.sleep(0.1)
    except KeyboardInterrupt:
        cancel_job(backend, job.id)
        raise
    finally:
        stopping.set()
        worker.join()
    if as_json:
        print_json(job)
    if job.result is None:
        raise SyntagmaError(job.error["detail"] if job.error else f"Job {job.id} was cancelled.")
    print_warnings(job.result.get("warnings", ()))
    return job.result
