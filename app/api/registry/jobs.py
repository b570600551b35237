"""/v1/jobs."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query
from pydantic import ConfigDict, Field, with_config
from typing_extensions import TypedDict

from app.api.http.dependencies import AppBackend, PageQuery
from app.api.http.routing import api_router, open_to
from app.api.http.schemas import Page, Reply
from app.services.admin.keys import Scope
from app.services.jobs import queue
from app.services.learning.mistakes import MistakeSummary
from app.storage.jobs import JobStatus
from syntagma.numeric.scores.bootstrap import Comparison

router = api_router("jobs", "/jobs")


@with_config(ConfigDict(extra="allow"))
class JobResult(TypedDict, total=False):
    """Training and import give the new `model`. An evaluation gives `metrics`, and the rest."""

    model: str
    metrics: dict[str, Any]
    warnings: list[str]
    dataset: str
    primary_metric: str
    folds: list[dict[str, Any]]
    baseline: str
    baseline_metrics: dict[str, Any]
    comparison: Comparison
    mistakes: MistakeSummary | None
    rows: int
    output: str


class JobError(Reply):
    code: str
    detail: str


class Job(Reply):
    id: str
    kind: str
    subject: str = Field(description="The name of the model or collection that it is about.")
    request: dict[str, Any] = Field(description="As submitted, with exact versions and defaults.")
    status: JobStatus
    progress: float = Field(description="From 0 to 1.")
    step: str | None
    result: JobResult | None
    error: JobError | None
    attempt: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    created_by: str | None


class JobPage(Page):
    items: list[Job]


@router.get("")
def list_jobs(
    backend: AppBackend,
    paging: PageQuery,
    status: JobStatus | None = None,
    kind: Annotated[str | None, Query(description="Such as `train` or `evaluate`.")] = None,
    subject: str | None = None,
) -> JobPage:
    """List jobs, newest first."""
    page = queue.list_jobs(backend, paging, status=status, kind=kind, subject=subject)
    return JobPage.model_validate(page)


@router.get("/{id}", openapi_extra=open_to(Scope.WRITE, Scope.MANAGE))
def get_job(id: str, backend: AppBackend) -> Job:
    return Job.model_validate(queue.get_job(backend, id))


@router.post("/{id}/cancel")
def cancel_job(id: str, backend: AppBackend) -> Job:
    """Stop a queued or running job. Once this is answered, the job registers nothing."""
    return Job.model_validate(queue.cancel_job(backend, id))
