"""Runs any operation over a batch: check the limits, find the model, and call it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from app.services.backend import Backend
from app.settings import Settings
from app.storage.versions import Version
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import AnyOperation, Call, Options
from syntagma.core.work import batched, count_characters, texts_in

_BATCH_CHARS = 200_000


@dataclass(frozen=True, slots=True)
class Outcome:
    model: str | None  # the exact version
    results: Sequence[Any]


@dataclass(frozen=True, slots=True)
class _OutcomeOfSeveral(Outcome):
    models: dict[str, str | None]  # by operation


def run_operation(
    backend: Backend,
    operation: AnyOperation,
    reference: str | None,
    inputs: Sequence[Any],
    options: Options,
    first: int = 0,
) -> Outcome:
    version = resolve_model(backend, operation, reference)
    model = backend.models.load(version) if version else None
    if options.models():
        options = pin_models(backend, options)
    results = operation.answer(Call(model, options, backend.models.get, first), inputs)
    if models := options.models():
        return _OutcomeOfSeveral(None, results, models)
    return Outcome(version.model if version else None, results)


def resolve_model(
    backend: Backend, operation: AnyOperation, reference: str | None
) -> Version | None:
    reference = operation.model_reference(reference)
    return None if reference is None else backend.models.resolve(reference, operation.tasks)


def pin_models(backend: Backend, options: Options) -> Options:
    return options.pinned(lambda reference, tasks: backend.models.resolve(reference, tasks).model)


def check_count(settings: Settings, count: int, field: str) -> None:
    if count > settings.max_texts:
        raise TooLargeError(
            f"{field}: {count:,} items were sent, and the limit is {settings.max_texts:,} "
            "(SYNTAGMA_MAX_TEXTS). Send them in several requests.",
            code="too_many_texts",
        )


def measure_batch(settings: Settings, inputs: Sequence[Any], field: str = "texts") -> int:
    """Count a batch's characters, refusing one that is past a limit."""
    check_count(settings, len(inputs), field)
    total = 0
    for index, item in enumerate(inputs):
        # The texts of a record are limited one by one; the words of a sentence, together.
        for text in texts_in(item) if isinstance(item, tuple) else (item,):
            length = len(text) if isinstance(text, str) else sum(map(len, text)) + len(text) - 1
            if length > settings.max_text_chars:
                raise TooLargeError(
                    f"{field}[{index}]: it has {length:,} characters, and the limit is "
                    f"{settings.max_text_chars:,} (SYNTAGMA_MAX_TEXT_CHARS). Split it.",
                    code="text_too_long",
                )
            total += length
    return total


def in_batches(settings: Settings, inputs: Iterable[Any]) -> Iterator[list[Any]]:
    """Group a stream of inputs so that no batch's results take much memory."""
    least = -(-_BATCH_CHARS // settings.max_texts)  # so that no batch has too many inputs
    return batched(
        inputs, least * settings.max_texts, lambda item: max(count_characters([item]), least)
    )
