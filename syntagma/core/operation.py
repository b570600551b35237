"""The shape of an operation: a model, options, and one result for each input."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.work import Costed, count_characters, expect, gather

_PIECE_SECONDS = 0.25
_PIECE_CHARACTERS = 250_000


class Options(BaseModel):
    """The fields of a request besides its model and inputs. Each becomes a command-line flag."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Result(TypedDict):
    """Results are plain dictionaries: typed for mypy and OpenAPI, and free to serialise."""

    warnings: list[str]


Model = TypeVar("Model")
Opts = TypeVar("Opts", bound=Options)


@dataclass(frozen=True, slots=True)
class Call(Generic[Model, Opts]):
    model: Model
    options: Opts
    load: Callable[[str, Task], Any]  # a further model from the registry, by reference
    first: int = 0  # how many inputs came before this batch, when a stream is run in batches

    def after(self, count: int) -> Self:
        return replace(self, first=self.first + count)


class InputKind(StrEnum):
    TEXT = "text"  # str
    TEXT_OR_WORDS = "text_or_words"  # str, or one sentence as a list of words
    PAIR = "pair"  # (str, str)
    FIELDS = "fields"  # any other tuple of strings


def cost_of_reading(call: Call[Costed, Any], inputs: Sequence[Any]) -> float:
    return call.model.cost(inputs)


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
    # Seconds of one core, at the least. It may also refuse a request that is past its own limits.
    cost: Callable[[Call[Any, Opts], Sequence[Any]], float] = cost_of_reading
    divides: bool = True  # false if `run` must see the whole request, and gathers its own results

    def answer(self, call: Call[Model, Opts], inputs: Sequence[Any]) -> Sequence[Any]:
        """Announce the cost, and then run as many inputs at a time as make one piece of work."""
        if not inputs:
            return []
        seconds = self.cost(call, inputs)
        expect(seconds)
        if self._is_one_piece(inputs, seconds):
            return self.run(call, inputs)
        return gather(self._pieces(call, inputs))

    def _pieces(self, call: Call[Model, Opts], inputs: Sequence[Any]) -> Iterator[list[Any]]:
        half = len(inputs) // 2
        for own, part in ((call, inputs[:half]), (call.after(half), inputs[half:])):
            if self._is_one_piece(part, self.cost(own, part)):
                yield list(self.run(own, part))
            else:
                yield from self._pieces(own, part)

    def _is_one_piece(self, inputs: Sequence[Any], seconds: float) -> bool:
        if len(inputs) == 1 or not self.divides:
            return True
        return seconds <= _PIECE_SECONDS and count_characters(inputs) <= _PIECE_CHARACTERS


AnyOperation = Operation[Any, Any]
