"""Queries on the job table, which is the only truth about a job."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, insert, select, update

from app.storage.holds import Holder, release_holds
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.records import Record, new_id
from app.storage.tables.base import now
from app.storage.tables.registry import jobs


class JobStatus(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Job(Record):
    id: str
    kind: str
    subject: str  # the name of the model or collection that it is about
    request: dict[str, Any]
    status: str
    progress: float
    step: str | None
    result: dict[str, Any] | None
    error: dict[str, str] | None
    attempt: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    created_by: str | None

    @property
    def holder(self) -> Holder:
        """For what the job needs. Its holds end with it."""
        return Holder("job", self.id)

    @property
    def is_finished(self) -> bool:
        return self.status not in (JobStatus.QUEUED, JobStatus.RUNNING)


def insert_job(
    connection: Connection, kind: str, subject: str, request: dict[str, Any], actor: str | None
) -> Job:
    statement = insert(jobs).values(
        id=new_id("job"),
        kind=kind,
        subject=subject,
        request=request,
        status=JobStatus.QUEUED,
        created_by=actor,
    )
    return Job.from_row(connection.execute(statement.returning(jobs)).one())


def find_job(connection: Connection, job_id: str) -> Job | None:
    row = connection.execute(select(jobs).filter_by(id=job_id)).first()
    return row and Job.from_row(row)


def page_jobs(connection: Connection, paging: Paging, **filters: str | None) -> Paged[Job]:
    wanted = {column: value for column, value in filters.items() if value is not None}
    query = select(jobs).filter_by(**wanted)
    return fetch_page(connection, query, jobs.c.position, paging, Job.from_row, descending=True)


def oldest_queued(connection: Connection) -> Job | None:
    query = select(jobs).filter_by(status=JobStatus.QUEUED).order_by(jobs.c.position).limit(1)
    row = connection.execute(query).first()
    return row and Job.from_row(row)


def abandoned_jobs(connection: Connection, lease_seconds: float) -> list[Job]:
    silent = jobs.c.heartbeat_at < now() - timedelta(seconds=lease_seconds)
    query = select(jobs).filter_by(status=JobStatus.RUNNING).where(silent)
    return [Job.from_row(row) for row in connection.execute(query)]


def update_job(connection: Connection, job: Job, **values: Any) -> Job | None:
    """Change a job only if its status and attempt are as the caller saw them.

    This fences off an attempt that was cancelled or given up for dead: it gets None, and can
    neither report nor register anything.
    """
    unchanged = update(jobs).filter_by(id=job.id, status=job.status, attempt=job.attempt)
    row = connection.execute(unchanged.values(values).returning(jobs)).first()
    return row and Job.from_row(row)


def claim_job(connection: Connection, job: Job) -> Job | None:
    started = {"started_at": now(), "heartbeat_at": now()}
    return update_job(connection, job, status=JobStatus.RUNNING, attempt=job.attempt + 1, **started)


def finish_job(connection: Connection, job: Job, status: JobStatus, **values: Any) -> Job | None:
    finished = update_job(connection, job, status=status, finished_at=now(), step=None, **values)
    if finished is not None:
        release_holds(connection, job.holder)
    return finished
