"""A function for each operation, which takes the fields of its request and gives its results."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from os import PathLike
from typing import Any

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from syntagma.core.algorithm import ModelRef
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import AnyOperation, Call
from syntagma.core.requests import SHORTHAND, Batch, request_schema
from syntagma.core.validation import check_values, describe_faults
from syntagma.core.versions import require_task
from syntagma.loading import Model, load


@cache
def function_for(operation: AnyOperation) -> Callable[..., list[Any]]:
    schema = request_schema(operation)
    signature = _signature(operation)

    def function(*inputs: Any, **fields: Any) -> list[Any]:
        given = signature.bind(*inputs, **fields).arguments
        handed: dict[str, Model] = {}
        request = _request(operation, schema, _with_names(given, handed))

        def find(reference: str, *tasks: str) -> Any:
            model = handed.get(reference) or load(reference)
            require_task(model.name, model.task, tasks)
            return model.implementation

        reference = operation.model_reference(request.model)
        model = find(reference, *operation.tasks) if reference is not None else None
        return list(operation.answer(Call(model, request, find), request.inputs()))

    function.__module__ = "syntagma"
    function.__name__ = function.__qualname__ = operation.key
    function.__doc__ = _documentation(operation)
    function.__signature__ = signature  # type: ignore[attr-defined]
    annotations = {name: own.annotation for name, own in signature.parameters.items()}
    function.__annotations__ = annotations | {"return": signature.return_annotation}
    return function


def _request(operation: AnyOperation, schema: type[Batch], given: dict[str, Any]) -> Any:
    field = operation.input_field
    if isinstance(given.get(field), str):
        raise InvalidInputError(f"{field}: give a list, even of one.", code="invalid_request")
    if operation.records and isinstance(given[field], Iterable):
        given[field] = list(map(operation.records.named, given[field]))
    try:
        request = schema.model_validate(given, context=SHORTHAND)
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors()), code="invalid_request") from None
    check_values(request.inputs(), (request.input_field(),), [request.input_field()])
    return request


def _with_names(fields: Mapping[str, Any], handed: dict[str, Model]) -> dict[str, Any]:
    """A request names its models, so each that was handed over loaded gets a name of its own."""

    def named(value: Any) -> Any:
        if isinstance(value, PathLike):
            value = load(value)
        if isinstance(value, Model):
            handed[name := f"<model {len(handed)}>"] = value
            return name
        return _with_names(value, handed) if isinstance(value, dict) else value

    return {name: named(value) for name, value in fields.items()}


def _signature(operation: AnyOperation) -> inspect.Signature:
    parameters = [
        inspect.Parameter(
            name,
            inspect.Parameter.POSITIONAL_OR_KEYWORD
            if name == operation.input_field
            else inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if field.is_required() else field.default,
            annotation=_annotation(operation, name, field),
        )
        for name, field in request_schema(operation).model_fields.items()
        if name != "model" or operation.tasks
    ]
    parameters.sort(key=lambda parameter: (parameter.kind, parameter.name != "model"))
    return inspect.Signature(parameters, return_annotation=list[operation.result])  # type: ignore[name-defined]


def _annotation(operation: AnyOperation, name: str, field: FieldInfo) -> Any:
    """Python callers have more ways to give some fields than JSON has."""
    if name == "model" or any(isinstance(marker, ModelRef) for marker in field.metadata):
        found: Any = str | PathLike[str] | Model
    elif name == operation.input_field:
        found = Iterable[Sequence[Any] | Mapping[str, Any]] if operation.records else Iterable[str]
    elif name == "operations":
        found = Sequence[str] | Mapping[str, Mapping[str, Any]]
    else:
        return field.annotation
    return found | None if field.default is None else found


def _documentation(operation: AnyOperation) -> str:
    fields = request_schema(operation).model_fields
    lines = {name: field.description for name, field in fields.items() if field.description}
    if lines.pop("model") and operation.tasks:
        default = f" Default: {operation.default_model}." if operation.default_model else ""
        lines["model"] = f"A bundled model's name, an archive's path, or what `load` gave.{default}"
    described = "".join(f"\n    {name}: {text}" for name, text in lines.items())
    return f"{operation.summary}\n\nArgs:{described}"
