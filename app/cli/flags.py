"""Command-line flags made from a pydantic model, so that they never drift from the API's fields."""

import inspect
import json
from collections.abc import Callable, Mapping
from enum import Enum
from functools import wraps
from typing import Annotated, Any, TypeVar

import typer
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from syntagma.core.errors import InvalidInputError
from syntagma.core.requests import SHORTHAND
from syntagma.core.validation import describe_faults

Schema = TypeVar("Schema", bound=BaseModel)
Command = Callable[..., None]

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]


def with_flags(schema: type[BaseModel], panel: str) -> Callable[[Command], Command]:
    """Give a command a flag for each field. It receives them together as `options`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            values = {name: given.pop(name) for name in schema.model_fields}
            chosen = {name: value for name, value in values.items() if value is not None}
            command(options=validated(schema, chosen), **given)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
        added = [_flag(name, field, panel) for name, field in schema.model_fields.items()]
        run.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in (*own, *added)}
        return run

    return decorate


def validated(schema: type[Schema], values: Mapping[str, Any]) -> Schema:
    """Take each value as typed, or as JSON where its field does not accept the plain text."""
    try:
        return schema.model_validate(values, context=SHORTHAND)
    except ValidationError as error:
        refused = {fault["loc"][0] for fault in error.errors() if fault["loc"]}
    try:
        retried = {name: loose_json(v) if name in refused else v for name, v in values.items()}
        return schema.model_validate(retried, context=SHORTHAND)
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors())) from None


def loose_json(value: Any) -> Any:
    try:
        return json.loads(value)
    except (TypeError, ValueError):
        return value


def _flag(name: str, field: FieldInfo, panel: str) -> inspect.Parameter:
    kind: Any = str
    if field.annotation in (bool, bool | None):
        kind = bool
    elif field.annotation in (int, float) or isinstance(field.default, Enum):
        kind = field.annotation
    shown = field.default not in (None, False, PydanticUndefined)
    option = typer.Option(
        help=field.description, rich_help_panel=panel, show_default=shown and str(field.default)
    )
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
