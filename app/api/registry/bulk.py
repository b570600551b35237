"""/v1/bulk."""

from typing import Annotated, Literal

from fastapi import Query
from fastapi.responses import StreamingResponse

from app.api.http.dependencies import AppBackend
from app.api.http.routing import BINARY_REPLY, api_router
from app.api.http.schemas import example
from app.api.registry.jobs import Job
from app.services.operations import bulk
from app.services.operations.bulk_tables import read_output_table
from syntagma.formats.options import Format
from syntagma.formats.roundtrip.writer import WriteOptions

router = api_router("bulk", "/bulk")


class BulkJobRequest(bulk.BulkRequest):
    model_config = example(operation="sentiment", dataset="ds_0123456789abcdef")


@router.post("", status_code=202)
def start_bulk_job(request: BulkJobRequest, backend: AppBackend) -> Job:
    """Run an operation over every row of a dataset, with one version of one model."""
    return Job.model_validate(bulk.submit_bulk(backend, request))


@router.get("/{id}/output", response_class=StreamingResponse, responses=BINARY_REPLY)
def download_bulk_output(
    id: str,
    backend: AppBackend,
    format: Annotated[
        Literal["jsonl", "csv", "tsv", "xlsx", "parquet"] | None,
        Query(description="A table of the dataset's columns, with the results' columns added."),
    ] = None,
    escape_formulas: Annotated[
        bool, Query(description="In CSV and TSV, put ' before a text that starts like a formula.")
    ] = True,
) -> StreamingResponse:
    """JSON Lines in the dataset's order: each `row` number with its result, or its `error`."""
    if format is None:
        blocks, headers = bulk.read_output(backend, id), {}
    else:
        blocks = read_output_table(backend, id, WriteOptions(Format(format), escape_formulas))
        headers = {"Content-Disposition": f'attachment; filename="{id}.{format}"'}
    return StreamingResponse(blocks, media_type="application/octet-stream", headers=headers)


@router.delete("/{id}/output", status_code=204)
def delete_bulk_output(id: str, backend: AppBackend) -> None:
    bulk.delete_output(backend, id)
