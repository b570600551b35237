"""Commands work on the data folder and database directly, with or without a running server."""

import math
import time
from collections.abc import Callable, Collection, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

from app.cli.output import print_json, print_notice, print_warnings, progress_bar
from app.services.admin.startup import start_backend
from app.services.backend import Backend
from app.services.data.datasets import create_dataset
from app.services.jobs.queue import cancel_job, get_job
from app.services.workers.runner import work_on
from app.settings import Settings
from app.storage.jobs import Job
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import NotFoundError, SyntagmaError, UnavailableError
from syntagma.formats.reader import ReadOptions

Value = TypeVar("Value")


@contextmanager
def local_backend() -> Iterator[Backend]:
    with closing(start_backend(Settings())) as backend:
        yield backend.acting_as("cli")


def dataset_id(backend: Backend, source: str, kind: str, options: ReadOptions) -> str:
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


def choose_kind(source: str, kinds: Collection[str]) -> str:
    """The algorithm's own first choice, unless the file is plainly a treebank."""
    if ".conllu" in Path(source).suffixes and DatasetKind.TREEBANK in kinds:
        return DatasetKind.TREEBANK
    return next(iter(kinds), DatasetKind.TEXT)


def complete(backend: Backend, job: Job, *, as_json: bool) -> dict[str, Any]:
    """See a job through with a progress bar, and return its result. Ctrl-C cancels it."""
    stopping = Event()
    pool = ThreadPoolExecutor(1)
    run = partial(work_on, backend, job, stopping)
    work = pool.submit(_outlasting_an_outage, run, math.inf, stopping)
    try:
        with closing(watch(backend, job.id)) as states:
            for job in states:
                if work.done() and not job.is_finished:
                    work.result()  # its error, since nothing else may be there to run the job
    except KeyboardInterrupt:
        cancel_job(backend, job.id)
        raise
    finally:
        stopping.set()
        pool.shutdown()
    return result_of(job, as_json=as_json)


def watch(backend: Backend, job_id: str) -> Generator[Job, None, None]:
    """The job as it stands, ten times a second until it has ended, with a progress bar."""
    read, patience = partial(get_job, backend, job_id), backend.settings.job_lease_seconds
    with progress_bar() as bar:
        task = bar.add_task("queued", total=1)
        while not (job := _outlasting_an_outage(read, patience, Event())).is_finished:
            bar.update(task, completed=job.progress, description=job.step or job.status)
            yield job
            time.sleep(0.1)
    yield job


def result_of(job: Job, *, as_json: bool) -> dict[str, Any]:
    """Of a job that has ended. Prints its warnings, and raises its error."""
    if as_json:
        print_json(job)
    if job.result is None:
        raise SyntagmaError(job.error["detail"] if job.error else f"Job {job.id} was cancelled.")
    print_warnings(job.result.get("warnings", ()))
    return job.result


def _outlasting_an_outage(action: Callable[[], Value], seconds: float, stopping: Event) -> Value:
    """A long job should survive a failover, but a command should not wait for ever."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return action()
        except UnavailableError:
            if time.monotonic() > deadline or stopping.wait(0.5):
                raise
