"""The shape of an operation: a model, options, and one result for each input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from typing_extensions import TypedDict

from app.nlp.algorithm import Task
from app.nlp.text.offsets import OffsetUnit


class Options(BaseModel):
    """The fields of a request besides its model and inputs. Each becomes a command-line flag."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class SpanOptions(Options):
    offset_unit: OffsetUnit = Field(
        OffsetUnit.CODEPOINT, description="What `start` and `end` count."
    )


class Result(TypedDict):
    """Results are plain dictionaries: typed for mypy and OpenAPI, and free to serialise."""

    warnings: list[str]


class Span(TypedDict):
    start: int
    end: int


Model = TypeVar("Model")
Opts = TypeVar("Opts", bound=Options)


@dataclass(frozen=True, slots=True)
class Call(Generic[Model, Opts]):
    model: Model
    options: Opts
    load: Callable[[str, Task], Any]  # a further model from the registry, by reference
    first: int = 0  # how many inputs came before this batch, when a stream is run in batches


class InputKind(StrEnum):
    TEXT = "text"  # str
    TEXT_OR_WORDS = "text_or_words"  # str, or one sentence as a list of words
    PAIR = "pair"  # (str, str)
    FIELDS = "fields"  # any other tuple of strings


@dataclass(frozen=True, kw_only=True)
class Operation(Generic[Model, Opts]):
    name: str  # its path under /v1
    summary: str
    tasks: tuple[Task, ...]  # of the models that can run it; empty if it needs no model
    default_model: str | None
    inputs: InputKind = InputKind.TEXT
    options: type[Opts]
    merges: bool = False  # short requests may share a call: for quick models, with hashable options
    run: Callable[[Call[Model, Opts], Sequence[Any]], Sequence[Result]]


AnyOperation = Operation[Any, Any]
