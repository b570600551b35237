"""Runs an operation over a stream of rows, where a bad row costs only its own result."""

from collections.abc import Iterable, Iterator
from typing import Any

from app.services.backend import Backend
from app.services.operations.running import in_batches, measure_batch, run_operation
from syntagma.core.errors import (
    InvalidArtifactError,
    InvalidInputError,
    SyntagmaError,
    TooLargeError,
)
from syntagma.core.operation import AnyOperation, Options


def row_results(
    backend: Backend,
    operation: AnyOperation,
    model: str | None,
    options: Options,
    inputs: Iterable[Any],
    first: int = 0,
) -> Iterator[dict[str, Any]]:
    """A result or an `error` for each input. A record may be given as a line of text."""

    def answer(batch: list[Any], first: int) -> list[dict[str, Any]]:
        try:
            read = operation.records and operation.records.read
            items = [read(own) if read and isinstance(own, str) else own for own in batch]
            measure_batch(backend.settings, items)
            return list(run_operation(backend, operation, model, items, options, first).results)
        except (InvalidInputError, TooLargeError) as error:
            if _would_spoil_every_row(error, options):
                raise
            if len(batch) == 1:
                return [{"error": {"code": error.code, "detail": error.detail}}]
        half = len(batch) // 2
        return answer(batch[:half], first) + answer(batch[half:], first + half)

    for batch in in_batches(backend.settings, inputs):
        yield from answer(batch, first)
        first += len(batch)


def _would_spoil_every_row(error: SyntagmaError, options: Options) -> bool:
    """An error's message starts with the field at fault. Size limits depend on the row too."""
    field = error.detail.partition(":")[0].partition(".")[0]
    is_of_request = field == "model" or field in type(options).model_fields
    return isinstance(error, InvalidArtifactError) or (
        isinstance(error, InvalidInputError) and is_of_request
    )
