"""/v1/bulk."""

from fastapi.responses import StreamingResponse

from app.api.http.dependencies import AppBackend
from app.api.http.routing import BINARY_REPLY, api_router
from app.api.http.schemas import example
from app.api.registry.jobs import Job
from app.services.operations import bulk

router = api_router("bulk", "/bulk")


class BulkJobRequest(bulk.BulkRequest):
    model_config = example(operation="sentiment", dataset="ds_0123456789abcdef")


@router.post("", status_code=202)
def start_bulk_job(request: BulkJobRequest, backend: AppBackend) -> Job:
    """Run an operation over every row of a dataset, with one version of one model."""
    return Job.model_validate(bulk.submit_bulk(backend, request))


@router.get("/{id}/output", response_class=StreamingResponse, responses=BINARY_REPLY)
def download_bulk_output(id: str, backend: AppBackend) -> StreamingResponse:
    """JSON Lines in the dataset's order: each `row` number with its result, or its `error`."""
    return StreamingResponse(bulk.read_output(backend, id), media_type="application/octet-stream")


@router.delete("/{id}/output", status_code=204)
def delete_bulk_output(id: str, backend: AppBackend) -> None:
    bulk.delete_output(backend, id)
