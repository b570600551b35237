"""Submitting, watching and cancelling jobs."""

from collections.abc import Iterable

from pydantic import BaseModel
from sqlalchemy import Connection

from app.services.backend import Backend
from app.storage import jobs
from app.storage.holds import Held, add_hold
from app.storage.jobs import Job, JobStatus
from app.storage.paging import Paged, Paging
from syntagma.core.errors import ConflictError, NotFoundError


def enqueue(
    backend: Backend,
    connection: Connection,
    kind: str,
    subject: str,
    request: BaseModel,
    needs: Iterable[tuple[Held, str]] = (),
) -> Job:
    """Queue a job, under the registry lock. What it `needs` cannot be deleted until it ends."""
    job = jobs.insert_job(connection, kind, subject, request.model_dump(mode="json"), backend.actor)
    for held_kind, target in needs:
        add_hold(connection, job.holder, held_kind, target)
    backend.database.after_commit(connection, backend.job_queued.set)
    return job


def existing_job(connection: Connection, job_id: str) -> Job:
    job = jobs.find_job(connection, job_id)
    if job is None:
        raise NotFoundError(
            f"There is no job {job_id[:120]!r}. GET /v1/jobs lists them.", code="job_not_found"
        )
    return job


def get_job(backend: Backend, job_id: str) -> Job:
    with backend.database.read() as connection:
        return existing_job(connection, job_id)


def list_jobs(
    backend: Backend,
    paging: Paging,
    *,
    status: str | None = None,
    kind: str | None = None,
    subject: str | None = None,
) -> Paged[Job]:
    with backend.database.read() as connection:
        return jobs.page_jobs(connection, paging, status=status, kind=kind, subject=subject)


def count_jobs(backend: Backend) -> dict[str, int]:
    with backend.database.read() as connection:
        return jobs.count_by_status(connection)


def cancel_job(backend: Backend, job_id: str) -> Job:
    """The job can register nothing from here on. Its supervisor then stops its process."""
    with backend.database.write_registry() as connection:
        job = existing_job(connection, job_id)
        while not job.is_finished:  # a runner may claim it between these two statements
            jobs.finish_job(connection, job, JobStatus.CANCELLED)
            job = existing_job(connection, job_id)
    if job.status != JobStatus.CANCELLED:
        raise ConflictError(f"Job {job.id} has already {job.status}.", code="job_finished")
    return job
