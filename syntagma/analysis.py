"""Several operations on the same texts, made from whichever text operations there are."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, ClassVar, NotRequired, Self

from pydantic import AliasChoices, Field, ValidationInfo, create_model, model_validator
from typing_extensions import TypedDict

from syntagma.core.errors import SyntagmaError
from syntagma.core.operation import AnyOperation, Call, Operation, Options, Pin, Result
from syntagma.core.requests import Batch
from syntagma.core.sharing import sharing
from syntagma.text.offsets import OffsetUnit, SpanOptions


class Steps(Options):
    """Subclasses add an optional field for each operation, which holds its model and options."""

    available: ClassVar[Mapping[str, AnyOperation]]

    @model_validator(mode="before")
    @classmethod
    def _read_names(cls, given: Any, info: ValidationInfo) -> Any:
        """Outside HTTP, whose schema is the contract, names alone will do."""
        if info.context and isinstance(given, str) and not given.lstrip().startswith("{"):
            given = [name.strip() for name in given.split(",")]
        if info.context and isinstance(given, list | tuple):
            return {str(name): {} for name in given}
        return given

    @model_validator(mode="after")
    def _has_a_step(self) -> Self:
        if not any(self.chosen()):
            raise ValueError(f"name at least one of: {', '.join(self.available)}")
        return self

    def chosen(self) -> Iterator[tuple[AnyOperation, Any]]:
        return ((self.available[name], step) for name, step in self if step is not None)

    def pinned(self, pin: Pin) -> Self:
        steps = {}
        for operation, step in self.chosen():
            with _blaming(operation):
                reference = operation.model_reference(step.model)
                model = None if reference is None else pin(reference, operation.tasks)
                steps[operation.key] = step.pinned(pin).model_copy(update={"model": model})
        return self.model_copy(update=steps)


class _Options(SpanOptions):
    operations: Steps

    def pinned(self, pin: Pin) -> Self:
        return self.model_copy(update={"operations": self.operations.pinned(pin)})

    def models(self) -> dict[str, str | None]:
        return {operation.key: step.model for operation, step in self.operations.chosen()}


class _Analysis(Operation[None, _Options]):
    def answer(self, call: Call[None, _Options], inputs: Sequence[str]) -> Sequence[Any]:
        """An operation that does not divide runs once, and each piece takes its next results."""

        def results(operation: AnyOperation, own: Call[Any, Any]) -> Iterator[Result]:
            yield from operation.results(own, inputs)  # lazily, so after the cost is announced

        whole = {each.key: results(each, own) for each, own in _calls(call) if not each.divides}
        return Operation.answer(replace(self, run=partial(_analyze, whole=whole)), call, inputs)


def analysis_of(operations: Iterable[AnyOperation]) -> AnyOperation:
    available = {operation.key: operation for operation in operations if operation.takes_texts}
    fields: dict[str, Any] = {key: _step_field(own) for key, own in available.items()}
    steps = create_model("AnalyzeOperations", __base__=Steps, **fields)
    steps.available = available
    described = Field(description="Each with its model and options, or `{}` for the defaults.")
    results = {key: NotRequired[operation.result] for key, operation in available.items()}
    return _Analysis(
        name="analyze",
        summary="Run several operations on each text, doing the work that they share once.",
        tasks=(),
        default_model=None,
        options=create_model("AnalyzeOptions", __base__=_Options, operations=(steps, described)),
        result=TypedDict("AnalyzeResult", {**results, "warnings": list[str]}),  # type: ignore[operator]
        example={
            "texts": ["Marie Curie loved Paris."],
            "operations": {"sentiment": {}, "entities": {}, "parse": {"noun_phrases": True}},
        },
        run=_analyze,
        cost=_cost,
        plain=lambda result: "\n".join(
            f"# {key}\n{available[key].plain(own)}"
            for key, own in result.items()
            if key in available
        ),
    )


def _step_field(operation: AnyOperation) -> tuple[Any, Any]:
    fields: dict[str, Any] = {"model": (str | None, Batch.model_fields["model"])}
    if issubclass(operation.options, SpanOptions):
        fields["offset_unit"] = (
            OffsetUnit | None,
            Field(None, description="Default: the request's."),
        )
    step = create_model(f"{operation.title}Step", __base__=operation.options, **fields)
    spellings = dict.fromkeys([operation.key, operation.name, operation.command])
    return step | None, Field(
        None, description=operation.summary, validation_alias=AliasChoices(*spellings)
    )


def _analyze(
    call: Call[None, _Options], texts: Sequence[str], whole: Mapping[str, Iterator[Result]] = {}
) -> list[Result]:
    rows: list[Any] = [{} for _ in texts]
    with sharing():
        for operation, own in _calls(call):
            with _blaming(operation):
                results = whole.get(operation.key) or operation.results(own, texts)
                for row, result in zip(rows, islice(results, len(texts)), strict=True):
                    row[operation.key] = result
    for row in rows:
        warnings = (warning for result in row.values() for warning in result["warnings"])
        row["warnings"] = list(dict.fromkeys(warnings))
    return rows


def _cost(call: Call[None, _Options], texts: Sequence[str]) -> float:
    """The dearest operation's: the others may share its work, and an estimate must err low."""
    costs = []
    for operation, own in _calls(call):
        with _blaming(operation):
            costs.append(operation.cost(own, texts))
    return max(costs)


def _calls(call: Call[None, _Options]) -> Iterator[tuple[AnyOperation, Call[Any, Any]]]:
    for operation, step in call.options.operations.chosen():
        unit = getattr(step, "offset_unit", None) or call.options.offset_unit
        options = step.model_copy(update={"offset_unit": unit})
        with _blaming(operation):
            reference = operation.model_reference(step.model)
            model = None if reference is None else call.load(reference, *operation.tasks)
        yield operation, Call(model, options, call.load, call.first)


@contextmanager
def _blaming(operation: AnyOperation) -> Iterator[None]:
    """An error starts with the field at fault, which here lies deeper in the request."""
    try:
        yield
    except SyntagmaError as error:
        if error.detail.partition(":")[0] in ("model", *operation.options.model_fields):
            error.detail = f"operations.{operation.key}.{error.detail}"
            error.args = (error.detail,)
        raise
