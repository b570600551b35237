"""Any operation over a whole dataset: one job, worked in shards that are jobs of their own."""

import math
from collections.abc import Collection, Iterator
from itertools import tee
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.datasets import existing_dataset, get_dataset, iterate_rows
from app.services.data.garbage import collect_garbage
from app.services.jobs.queue import enqueue, existing_job
from app.services.jobs.run import Commit, JobRun
from app.services.operations.row_results import row_results
from app.services.operations.running import resolve_model
from app.services.support.names import resolve
from app.storage import jobs
from app.storage.artifacts import Draft
from app.storage.holds import Held, Holder, add_hold, holds_anything, release_holds
from app.storage.jobs import Job, JobStatus
from syntagma.catalog import OPERATIONS
from syntagma.core.corpus import DatasetKind, Document, row_text
from syntagma.core.errors import ConflictError, InvalidInputError, NotFoundError
from syntagma.core.operation import AnyOperation, InputKind, Options
from syntagma.core.requests import Request
from syntagma.core.serialising import to_json
from syntagma.core.validation import describe_faults

_MAX_SHARDS = 128


class BulkRequest(Request):
    operation: str = Field(description="Its path under /v1, such as `parse` or `lm/score`.")
    dataset: str
    model: str | None = Field(None, description="Pinned to its exact version on submission.")
    options: dict[str, Any] = Field(default_factory=dict, description="The operation's own fields.")
    shard_rows: int = Field(
        10_000, ge=1, le=10**9, description="Raised to make 128 shards at most."
    )


class _Shard(BaseModel):
    bulk: BulkRequest
    start: int
    stop: int


def submit_bulk(backend: Backend, request: BulkRequest) -> Job:
    operation, options = _operation_and_options(request)
    version = resolve_model(backend, operation, request.model)
    kinds = (DatasetKind.PAIRS,) if operation.inputs is InputKind.PAIR else ()
    with backend.database.write_registry() as connection:
        dataset = existing_dataset(connection, request.dataset, kinds)
        needs = [(Held.DATASET, dataset.id)]

        def pin(reference: str, tasks: Collection[str] = ()) -> str:
            needs.append((Held.MODEL, model := resolve(connection, reference, tasks).model))
            return model

        size = max(request.shard_rows, math.ceil(dataset.rows / _MAX_SHARDS))
        pinned = BulkRequest(
            operation=operation.name,
            dataset=dataset.id,
            model=version and pin(version.model),
            options=options.pinned(pin).model_dump(mode="json", exclude_unset=True),
            shard_rows=size,
        )
        subject = version.name if version else operation.name
        job = enqueue(backend, connection, "bulk", subject, pinned, needs)
        shards = [
            _Shard(bulk=pinned, start=start, stop=min(start + size, dataset.rows))
            for start in range(0, dataset.rows, size)
        ]
        parts = [shard.model_dump(mode="json") for shard in shards]
        return jobs.divide_job(connection, job, "bulk_shard", parts)


def run_shard(run: JobRun) -> Commit:
    shard = _Shard.model_validate(run.job.request)
    with (run.folder / "output").open("wb") as output:
        for done, line in enumerate(_lines(run.backend, shard)):
            output.write(to_json(line) + b"\n")
            run.progress(done / (shard.stop - shard.start), f"row {shard.start + done + 1:,}")
    draft = run.backend.artifacts.send_ahead(Draft.of(run.folder / "output"))

    def commit(connection: Connection) -> dict[str, Any]:
        assert run.job.parent is not None
        parent = existing_job(connection, run.job.parent)
        run.backend.artifacts.put(draft)
        add_hold(connection, parent.holder, Held.FILE, draft.digest)
        shards = jobs.parts_of(connection, parent)
        others = [other.result["file"] for other in shards if other.result]
        if len(others) + 1 < len(shards):
            jobs.update_job(connection, parent, progress=(len(others) + 1) / len(shards))
        else:
            _finish(connection, parent, [*others, draft.digest], shards[-1].request["stop"])
        return {"file": draft.digest}

    return commit


def output_paths(backend: Backend, job_id: str) -> list[Path]:
    """The files of a finished job's JSON Lines, in order. Damage to any is reported at once."""
    with backend.database.read() as connection:
        digests = _output_files(connection, job_id)
        if not holds_anything(connection, _output_holder(job_id)):
            raise NotFoundError(f"The output of {job_id} was deleted.", code="output_not_found")
    return list(map(backend.artifacts.path, digests))


def read_output(backend: Backend, job_id: str) -> Iterator[bytes]:
    """A finished job's JSON Lines, in the order of the dataset's rows."""
    paths = output_paths(backend, job_id)

    def blocks() -> Iterator[bytes]:
        for path in paths:
            with path.open("rb") as file:
                while block := file.read(2**20):
                    yield block

    return blocks()


def delete_output(backend: Backend, job_id: str) -> None:
    with backend.database.write_registry() as connection:
        digests = _output_files(connection, job_id)
        release_holds(connection, _output_holder(job_id))
    collect_garbage(backend, among=digests)


def _operation_and_options(request: BulkRequest) -> tuple[AnyOperation, Options]:
    operation = OPERATIONS.get(request.operation)
    if operation is None:
        raise InvalidInputError(
            f"operation: {request.operation[:60]!r} is unknown. "
            f"Choose from: {', '.join(OPERATIONS)}."
        )
    try:
        return operation, operation.options.model_validate(request.options)
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors(), ("options",))) from None


def _lines(backend: Backend, shard: _Shard) -> Iterator[dict[str, Any]]:
    operation, options = _operation_and_options(shard.bulk)
    dataset = get_dataset(backend, shard.bulk.dataset)
    rows, same_rows = tee(iterate_rows(backend, dataset, shard.start, shard.stop))
    numbered = enumerate(same_rows, shard.start)
    inputs = (_input(operation, row) for row in rows)
    results = row_results(backend, operation, shard.bulk.model, options, inputs, shard.start)
    for result, (number, row) in zip(results, numbered, strict=True):
        yield {"row": number, **({"id": row.id} if isinstance(row, Document) else {}), **result}


def _input(operation: AnyOperation, row: Any) -> Any:
    """A record comes from a row that has its fields. Otherwise, the row's text is read later."""
    records = operation.records
    if records and all(hasattr(row, name) for name in records.type._fields):
        return records.type(*(getattr(row, name) for name in records.type._fields))
    return row_text(row)


def _finish(connection: Connection, job: Job, digests: list[str], rows: int) -> None:
    for digest in digests:
        add_hold(connection, _output_holder(job.id), Held.FILE, digest)
    result: dict[str, Any] = {"rows": rows, "output": f"/v1/bulk/{job.id}/output"}
    if job.request["model"] is not None:
        result["model"] = job.request["model"]
    if models := _operation_and_options(BulkRequest(**job.request))[1].models():
        result["models"] = models
    jobs.finish_job(connection, job, JobStatus.SUCCEEDED, progress=1.0, result=result)


def _output_holder(job_id: str) -> Holder:
    return Holder("output of job", job_id)


def _output_files(connection: Connection, job_id: str) -> list[str]:
    job = existing_job(connection, job_id)
    if job.kind != "bulk" or job.status != JobStatus.SUCCEEDED:
        raise ConflictError(
            f"Only a bulk job that has succeeded has output; {job.id} is a {job.kind} job, "
            f"and its status is {job.status}.",
            code="no_output",
        )
    return [shard.result["file"] for shard in jobs.parts_of(connection, job) if shard.result]
