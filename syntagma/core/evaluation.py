"""What an evaluation of any task returns, so that one bootstrap can compare any two models."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus

Model = TypeVar("Model")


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


@dataclass(frozen=True)
class Evaluator(Generic[Model]):
    kinds: Collection[str]
    run: Callable[[Model, Corpus[Any]], Evaluation]
