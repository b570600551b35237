"""Takes jobs from the queue, in every server process."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from threading import Event, Thread

from filelock import FileLock, Timeout

from app.errors import UnavailableError
from app.services.backend import Backend
from app.services.jobs.process import WorkerProcess
from app.services.jobs.queue import get_job
from app.services.jobs.supervisor import requeue_or_fail, supervise
from app.storage import jobs
from app.storage.jobs import Job, JobStatus

logger = logging.getLogger(__name__)

_IDLE_SECONDS = 0.5


@contextmanager
def running_jobs(backend: Backend) -> Iterator[None]:
    """Work on the queue in the background. On leaving, a running job is stopped and requeued."""
    stopping = Event()
    threads = [
        Thread(target=_work, args=(backend, slot, stopping), name=f"jobs-{slot}", daemon=True)
        for slot in range(backend.settings.job_slots)
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        backend.job_queued.set()
        for thread in threads:
            thread.join()


def work_on(backend: Backend, job: Job, stopping: Event) -> None:
    """Run this one job to its end, taking over if another runner claims it and then dies."""
    with closing(WorkerProcess(backend.settings)) as worker:
        while not stopping.is_set() and not (job := get_job(backend, job.id)).is_finished:
            if job.status == JobStatus.QUEUED and (claimed := _claim(backend, job)):
                supervise(backend, claimed, worker, stopping)
            else:
                _recover_abandoned_jobs(backend)
                stopping.wait(_IDLE_SECONDS)


def _recover_abandoned_jobs(backend: Backend) -> None:
    """Settle the jobs whose supervisor has gone silent, and clear what ended jobs left on disk."""
    folders = list((backend.settings.data_dir / "jobs").glob("*"))
    with backend.database.read() as connection:
        abandoned = jobs.abandoned_jobs(connection, backend.settings.job_lease_seconds)
        owners = [jobs.find_job(connection, folder.name) for folder in folders]
    for job in abandoned:
        requeue_or_fail(backend, job, "its server stopped answering")
    for folder, owner in zip(folders, owners, strict=True):
        if owner is None or owner.is_finished:
            shutil.rmtree(folder, ignore_errors=True)


def _claim(backend: Backend, job: Job) -> Job | None:
    """Start an attempt at a queued job, unless another runner was quicker."""
    with backend.database.write() as connection:
        return jobs.claim_job(connection, job)


def _work(backend: Backend, slot: int, stopping: Event) -> None:
    # Processes that share a data folder share its slots, so more workers never mean more jobs.
    slot_lock = FileLock(backend.settings.data_dir / f"job-slot-{slot}.lock", blocking=False)
    worker = WorkerProcess(backend.settings)
    while not stopping.is_set():
        backend.job_queued.clear()
        try:
            with suppress(Timeout, UnavailableError), slot_lock:
                _drain_queue(backend, worker, stopping)
        except Exception:
            logger.exception("The job runner met an error, and carries on")
        if not stopping.is_set():
            backend.job_queued.wait(_IDLE_SECONDS)
        worker.close_if_spare()
    worker.close()


def _drain_queue(backend: Backend, worker: WorkerProcess, stopping: Event) -> None:
    while not stopping.is_set():
        _recover_abandoned_jobs(backend)
        with backend.database.read() as connection:
            queued = jobs.oldest_queued(connection)
        if queued is None:
            return
        if claimed := _claim(backend, queued):
            supervise(backend, claimed, worker, stopping)
            worker.close_if_spare()
