"""Runs a job in a child process, and holds it to its lease, time and memory."""

import shutil
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event

from app.services.backend import Backend
from app.services.workers.process import WorkerProcess
from app.storage.jobs import (
    Job,
    JobStatus,
    abandoned_jobs,
    claim_job,
    find_job,
    finish_job,
    update_job,
)
from app.storage.tables.base import now
from syntagma.core.errors import StorageFaultError, UnavailableError

_POLL_SECONDS = 0.1
_HEARTBEAT_SECONDS = 1.0


def attempt(backend: Backend, job: Job, worker: WorkerProcess, stopping: Event) -> bool:
    """Run a queued job until it is finished or queued again. False if it was not there to claim."""
    if job.status != JobStatus.QUEUED or stopping.is_set():
        return False
    with backend.database.write() as connection:
        claimed = claim_job(connection, job)
    if claimed is None:
        return False
    with _sigterm_blocked():
        worker.start(claimed)
    try:
        _watch(backend, claimed, worker, stopping)
    finally:
        if not worker.wait(0):
            worker.close()
    worker.close_if_spare()
    if stopping.is_set():
        _give_back(backend, claimed)
    else:
        requeue_or_fail(backend, claimed, "its process was killed or crashed")
    recover_abandoned_jobs(backend)
    return True


def recover_abandoned_jobs(backend: Backend) -> None:
    """Settle the jobs whose supervisor has gone silent, and clear what ended jobs left on disk."""
    folders = list(job_folders(backend).glob("*"))
    with backend.database.read() as connection:
        abandoned = abandoned_jobs(connection, backend.settings.job_lease_seconds)
        owners = [find_job(connection, folder.name) for folder in folders]
    # During an outage every supervisor is silent, so each first gets a lease in which to speak.
    if time.monotonic() - backend.database.last_outage > backend.settings.job_lease_seconds:
        for job in abandoned:
            requeue_or_fail(backend, job, "its server stopped answering")
    for folder, owner in zip(folders, owners, strict=True):
        if owner is None or owner.is_finished:
            shutil.rmtree(folder, ignore_errors=True)


def requeue_or_fail(backend: Backend, job: Job, cause: str) -> None:
    """Settle an attempt that ended without a verdict. One that reached its own is left alone."""
    if job.attempt < backend.settings.job_attempts:
        with backend.database.write() as connection:
            update_job(connection, job, status=JobStatus.QUEUED, step=f"retrying: {cause}")
    else:
        detail = f"The job was interrupted on attempt {job.attempt}, its last: {cause}."
        fail_job(backend, job, "interrupted", detail)


def fail_job(backend: Backend, job: Job, code: str, detail: str) -> None:
    with backend.database.write_registry() as connection:
        finish_job(connection, job, JobStatus.FAILED, error={"code": code, "detail": detail})


def job_folders(backend: Backend) -> Path:
    return backend.settings.data_dir / "jobs"


def _give_back(backend: Backend, job: Job) -> None:
    """Queue a job again as if this attempt had never begun. Its process must have ended.

    The next claim reuses the attempt's number, and `update_job` tells the two apart by their start.
    """
    step = "retrying: its server was stopped"
    with backend.database.write() as connection:
        update_job(connection, job, status=JobStatus.QUEUED, step=step, attempt=job.attempt - 1)


@contextmanager
def _sigterm_blocked() -> Iterator[None]:
    """A process started here inherits the block, and so is safe until it has set its handler."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _watch(backend: Backend, job: Job, worker: WorkerProcess, stopping: Event) -> None:
    settings = backend.settings
    max_bytes = settings.job_memory()
    deadline = time.monotonic() + settings.job_max_seconds
    next_heartbeat = time.monotonic()
    while not worker.wait(_POLL_SECONDS) and not stopping.is_set():
        if time.monotonic() > deadline:
            limit = f"{settings.job_max_seconds:g} seconds (SYNTAGMA_JOB_MAX_SECONDS)"
            fail_job(backend, job, "time_limit", f"The job ran for longer than {limit}.")
            return
        if worker.resident_bytes() > max_bytes:
            limit = f"{max_bytes / 2**20:,.0f} MB of memory (SYNTAGMA_JOB_MAX_BYTES)"
            fail_job(backend, job, "memory_limit", f"The job needed more than {limit}.")
            return
        if time.monotonic() >= next_heartbeat:
            with (
                suppress(UnavailableError, StorageFaultError),
                backend.database.write() as connection,
            ):
                if update_job(connection, job, heartbeat_at=now()) is None:
                    return  # finished, cancelled, or given to another runner
            pause = min(_HEARTBEAT_SECONDS, settings.job_lease_seconds / 4)
            next_heartbeat = time.monotonic() + pause
