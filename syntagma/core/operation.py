"""The shape of an operation: a model, options, and one result for each input."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Generic, Self, TypeVar

from typing_extensions import TypedDict

from syntagma.core.algorithm import ModelRef, Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.language import with_language_warnings
from syntagma.core.plain import Plain, named_scalars
from syntagma.core.records import PAIRS, Records
from syntagma.core.references import references
from syntagma.core.validation import Request
from syntagma.core.work import Costed, count_characters, expect, gather

_PIECE_SECONDS = 0.25
_PIECE_CHARACTERS = 250_000

Pin = Callable[[str, Collection[Task]], str]
"""Gives the exact version that a reference means, which must be of one of the tasks."""


class Options(Request):
    """The fields of a request besides its model and inputs. Each becomes a command-line flag."""

    def pinned(self, pin: Pin) -> Self:
        """A copy that names exact versions, so that all the batches of a run use the same."""
        named = references(self, ModelRef).items()
        return self.model_copy(update={role: pin(name, [ref.task]) for role, (name, ref) in named})

    def models(self) -> dict[str, str | None]:
        """The model of each operation that these options run in turn. Most run none."""
        return {}


class Result(TypedDict):
    """Results are plain dictionaries: typed for mypy and OpenAPI, and free to serialise."""

    warnings: list[str]


Model = TypeVar("Model")
Opts = TypeVar("Opts", bound=Options)


@dataclass(frozen=True, slots=True)
class Call(Generic[Model, Opts]):
    model: Model
    options: Opts
    load: Callable[..., Any]  # a further model, given its reference and the tasks that will do
    first: int = 0  # how many inputs came before this batch, when a stream is run in batches

    def after(self, count: int) -> Self:
        return replace(self, first=self.first + count)


class InputKind(StrEnum):
    TEXT = "text"  # str
    TEXT_OR_WORDS = "text_or_words"  # str, or one sentence as a list of words
    PAIR = "pair"  # (str, str)
    FIELDS = "fields"  # any other record


def cost_of_reading(call: Call[Costed, Any], inputs: Sequence[Any]) -> float:
    return call.model.cost(inputs)


@dataclass(frozen=True, kw_only=True, eq=False)
class Operation(Generic[Model, Opts]):
    name: str  # its path under /v1
    summary: str
    tasks: tuple[Task, ...]  # of the models that can run it; empty if it needs no model
    default_model: str | None
    inputs: InputKind = InputKind.TEXT
    records: Records | None = None  # what each input is, if it has fields; this implies `inputs`
    options: type[Opts]
    result: Any = Result  # the TypedDict that `run` gives for each input
    example: Mapping[str, Any] = field(default_factory=dict)  # a request, for the API's document
    plain: Plain = named_scalars  # what its command prints for a result
    merges: bool = False  # short requests may share a call: for quick models, with hashable options
    run: Callable[[Call[Model, Opts], Sequence[Any]], Sequence[Result]]
    # Seconds of one core, at the least. It may also refuse a request that is past its own limits.
    cost: Callable[[Call[Any, Opts], Sequence[Any]], float] = cost_of_reading
    divides: bool = True  # false if `run` must see the whole request, and gathers its own results

    def __post_init__(self) -> None:
        if self.inputs is InputKind.PAIR:
            object.__setattr__(self, "records", self.records or PAIRS)
        elif self.records:
            object.__setattr__(self, "inputs", InputKind.FIELDS)

    @property
    def command(self) -> str:
        return self.name.replace("/", "-")

    @property
    def key(self) -> str:
        """Its name as a function of the library, and as a field of an analysis."""
        return self.command.replace("-", "_")

    @property
    def title(self) -> str:
        """What the names of its schemas start with."""
        return str(self.result.__name__).removesuffix("Result")

    @property
    def takes_texts(self) -> bool:
        return self.inputs in (InputKind.TEXT, InputKind.TEXT_OR_WORDS)

    @property
    def input_field(self) -> str:
        return self.records.field if self.records else "texts"

    def model_reference(self, given: str | None) -> str | None:
        reference = self.default_model if given is None else given
        if not self.tasks and reference is not None:
            raise InvalidInputError(f"model: {self.name} uses no model; leave this out.")
        if self.tasks and reference is None:
            raise InvalidInputError(
                f"model: this is required, as {self.name} has no default. "
                f"Name a model whose task is {' or '.join(self.tasks)}."
            )
        return reference

    def answer(self, call: Call[Model, Opts], inputs: Sequence[Any]) -> Sequence[Any]:
        """Announce the cost, and then run as many inputs at a time as make one piece of work."""
        if not inputs:
            return []
        seconds = self.cost(call, inputs)
        expect(seconds)
        if self._is_one_piece(inputs, seconds):
            return self.results(call, inputs)
        return gather(self._pieces(call, inputs))

    def results(self, call: Call[Model, Opts], inputs: Sequence[Any]) -> Sequence[Any]:
        """`run`, with a warning on each input that is clearly not in the model's language."""
        return with_language_warnings(call.model, inputs, self.run(call, inputs))

    def _pieces(self, call: Call[Model, Opts], inputs: Sequence[Any]) -> Iterator[list[Any]]:
        half = len(inputs) // 2
        for own, part in ((call, inputs[:half]), (call.after(half), inputs[half:])):
            if self._is_one_piece(part, self.cost(own, part)):
                yield list(self.results(own, part))
            else:
                yield from self._pieces(own, part)

    def _is_one_piece(self, inputs: Sequence[Any], seconds: float) -> bool:
        if len(inputs) == 1 or not self.divides:
            return True
        return seconds <= _PIECE_SECONDS and count_characters(inputs) <= _PIECE_CHARACTERS


AnyOperation = Operation[Any, Any]
