"""What an evaluation of any task returns, so that one bootstrap can compare any two models."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus

Model = TypeVar("Model")


class Mistake(NamedTuple):
    """A row whose answer is wrong, with only those parts of the two answers that differ."""

    row: int  # its index in the corpus
    expected: list[str]
    found: list[str]


def mistakes_in(answers: Iterable[tuple[int, Iterable[str], Iterable[str]]]) -> Iterator[Mistake]:
    """From each row's index, the parts of its right answer, and the parts of the model's."""
    for row, expected, found in answers:
        wanted, given = Counter(expected), Counter(found)
        if wanted != given:
            yield Mistake(row, [*(wanted - given).elements()], [*(given - wanted).elements()])


def describe_words(words: Sequence[str], first: int, end: int, label: str) -> str:
    """A part of an answer, such as "New York (3-4): LOC". The words count from 1."""
    own = (
        words[first:end]
        if end - first <= 8
        else [*words[first : first + 4], "…", *words[end - 3 : end]]
    )
    place = f"{end}" if end - first == 1 else f"{first + 1}-{end}"
    return f"{' '.join(own)} ({place}): {label}"


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    metrics: Mapping[str, Any]
    """JSON values, with None for one that is undefined or infinite."""

    primary: str
    """The key in `metrics` by which two models are compared."""

    items: int
    """How many independent items (texts, sentences) were scored; the same for every model."""

    rescore: Callable[[Floats], float]
    """The primary metric when item i counts `weights[i]` times. Called thousands of times."""

    higher_is_better: bool = True

    basis: str | None = None
    """Scores compare only where this is equal: a language model's vocabulary digest, say."""

    warnings: tuple[str, ...] = ()

    mistakes: Callable[[], Iterable[Mistake]] | None = None
    """Lists the wrong rows. None where no single row is right or wrong, as for a correlation."""


@dataclass(frozen=True)
class Evaluator(Generic[Model]):
    kinds: Collection[str]
    run: Callable[[Model, Corpus[Any]], Evaluation]
