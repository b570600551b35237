"""Runs a claimed job in a child process, and holds it to its lease, time and memory."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from threading import Event

import psutil

from app.errors import UnavailableError
from app.services.backend import Backend
from app.services.jobs.process import WorkerProcess
from app.services.jobs.queue import get_job
from app.storage.jobs import Job, JobStatus, finish_job, update_job
from app.storage.tables.base import now

_POLL_SECONDS = 0.1
_HEARTBEAT_SECONDS = 1.0


def supervise(backend: Backend, job: Job, worker: WorkerProcess, stopping: Event) -> None:
    """Return once the attempt is over, with the job finished or queued again."""
    worker.start(job)
    try:
        _watch(backend, job, worker, stopping)
    finally:
        if not worker.wait(0):
            worker.close()
    cause = "its server was stopped" if stopping.is_set() else "its process was killed or crashed"
    requeue_or_fail(backend, job, cause)
    if get_job(backend, job.id).is_finished:
        shutil.rmtree(job_folder(backend, job), ignore_errors=True)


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


def job_folder(backend: Backend, job: Job) -> Path:
    return backend.settings.data_dir / "jobs" / job.id


def _watch(backend: Backend, job: Job, worker: WorkerProcess, stopping: Event) -> None:
    settings = backend.settings
    max_bytes = settings.job_max_bytes or psutil.virtual_memory().total * 3 // 4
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
            next_heartbeat += min(_HEARTBEAT_SECONDS, settings.job_lease_seconds / 4)
            with suppress(UnavailableError), backend.database.write() as connection:
                if update_job(connection, job, heartbeat_at=now()) is None:
                    return  # finished, cancelled, or given to another runner
