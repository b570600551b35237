"""The interface of every model whose task is `constituency_parser`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from syntagma.core.algorithm import ModelRef, Params, Task
from syntagma.core.work import Costed, count_words
from syntagma.tasks.constituency.trees import Steps
from syntagma.text.segmentation import Tokenizer


class TreebankParams(Params):
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="Splits raw text as the treebank's words are split."
    )
    function_tags: bool = Field(False, description="Keep labels such as NP-SBJ whole.")


class ScoredTree(NamedTuple):
    steps: Steps
    log10_prob: float | None


@dataclass(frozen=True)
class Failure:
    """Why a grammar has no parse. `position` counts the words that it could read."""

    position: int
    expected: list[str]
    unknown_words: list[str]


@dataclass(frozen=True)
class Parses:
    trees: list[ScoredTree]  # best first
    log10_prob: float | None = None  # of the sentence, over all its trees
    count: int | None = None  # of all its trees, if that is finite
    failure: Failure | None = None
    warnings: tuple[str, ...] = ()


class ConstituencyParser(Costed, ABC):
    tokenizer: Tokenizer
    max_words: int | None  # a longer sentence must be split first
    counts_parses = False
    seconds_per_word = 2e-5
    seconds_per_span = 0.0

    def cost(self, inputs: Sequence[Any]) -> float:
        """Charts grow faster than their sentences, so this assumes as many as there could be."""
        words = count_words(inputs)
        ends = sum(item.count(mark) for item in inputs for mark in ".!?\n\r")
        length = min(words / max(ends + len(inputs), 1), self.max_words or words)
        return words * (self.seconds_per_word + self.seconds_per_span * length / 2)

    @abstractmethod
    def parse_words(self, sentences: Sequence[Sequence[str]], k: int) -> list[Parses]:
        """Up to `k` trees for each sentence. None may be empty."""
