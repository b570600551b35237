"""Queries on the job table, which is the only truth about a job."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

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
    parent: str | None  # the job that this one is a part of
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


def divide_job(connection: Connection, job: Job, kind: str, requests: list[dict[str, Any]]) -> Job:
    """Queue a job's parts. It runs no process itself, and fails if any of them does."""
    shared = {"kind": kind, "subject": job.subject, "parent": job.id, "created_by": job.created_by}
    parts = [{"id": new_id("job"), "request": request} for request in requests]
    connection.execute(insert(jobs).values(status=JobStatus.QUEUED, **shared), parts)
    divided = update_job(connection, job, status=JobStatus.RUNNING, started_at=now())
    assert divided is not None
    return divided


def parts_of(connection: Connection, job: Job) -> list[Job]:
    query = select(jobs).filter_by(parent=job.id).order_by(jobs.c.position)
    return [Job.from_row(row) for row in connection.execute(query)]


def count_by_status(connection: Connection) -> dict[str, int]:
    rows = connection.execute(select(jobs.c.status, func.count()).group_by(jobs.c.status))
    return {**dict.fromkeys(JobStatus, 0), **dict(rows.all())}


def find_job(connection: Connection, job_id: str) -> Job | None:
    return Job.first(connection, select(jobs).filter_by(id=job_id))


def page_jobs(connection: Connection, paging: Paging, **filters: str | None) -> Paged[Job]:
    wanted = {column: value for column, value in filters.items() if value is not None}
    query = select(jobs).filter_by(parent=None, **wanted)
    return fetch_page(connection, query, jobs.c.position, paging, Job.from_row, descending=True)


def queued_jobs(connection: Connection, limit: int) -> list[Job]:
    query = select(jobs).filter_by(status=JobStatus.QUEUED).order_by(jobs.c.position).limit(limit)
    return [Job.from_row(row) for row in connection.execute(query)]


def abandoned_jobs(connection: Connection, lease_seconds: float) -> list[Job]:
    silent = jobs.c.heartbeat_at < now() - timedelta(seconds=lease_seconds)
    query = select(jobs).filter_by(status=JobStatus.RUNNING).where(silent)
    return [Job.from_row(row) for row in connection.execute(query)]


def update_job(connection: Connection, job: Job, **values: Any) -> Job | None:
    """Change a job only if its status, attempt and start are as the caller saw them.

    This fences off an attempt that was cancelled or given up for dead: it gets None, and can
    neither report nor register anything. The start tells apart two attempts with one number,
    since an attempt that is stopped in order gives its number back.
    """
    seen = {"status": job.status, "attempt": job.attempt, "started_at": job.started_at}
    unchanged = update(jobs).filter_by(id=job.id, **seen)
    return Job.first(connection, unchanged.values(values).returning(jobs))


def claim_job(connection: Connection, job: Job) -> Job | None:
    started = {"started_at": now(), "heartbeat_at": now()}
    return update_job(connection, job, status=JobStatus.RUNNING, attempt=job.attempt + 1, **started)


def finish_job(connection: Connection, job: Job, status: JobStatus, **values: Any) -> None:
    ended = {"finished_at": now(), "step": None}
    if update_job(connection, job, status=status, **ended, **values) is None:
        return
    release_holds(connection, job.holder)
    if status == JobStatus.SUCCEEDED:
        return
    unfinished = jobs.c.status.in_((JobStatus.QUEUED, JobStatus.RUNNING))
    parts = update(jobs).filter_by(parent=job.id).where(unfinished)
    connection.execute(parts.values(status=JobStatus.CANCELLED, **ended))
    if job.parent and (parent := find_job(connection, job.parent)) and not parent.is_finished:
        finish_job(connection, parent, status, **values)
