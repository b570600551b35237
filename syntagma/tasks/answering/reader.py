"""The interface of every model whose task is `reader`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.work import Costed, count_words
from syntagma.tasks.answering.context import Context
from syntagma.text.segmentation import Tokenizer

QUESTION_CUT = "The question is longer than the reader reads, so only its beginning was used."
LEAST_PROBABILITY = 1e-9  # so that every span has a logarithm

_MOST_COUNTED_WORDS = 40  # of a question; a reader may leave out the rest


class Candidate(NamedTuple):
    """A span of a context as sent."""

    start: int
    end: int
    probability: float  # that it is the answer, given that the context has one


class Candidates(NamedTuple):
    spans: list[Candidate]  # the likeliest first; none only if the context has no words
    log_odds: float  # that the context has an answer; comparable between contexts


class Reader(Costed, ABC):
    tokenizer: Tokenizer

    @abstractmethod
    def candidates(self, question: str, context: Context) -> Candidates: ...

    def context(self, text: str) -> Context:
        return Context(text, self.tokenizer)

    def truncates(self, question: str) -> bool:
        """Whether a part of the question would be left out. A context is read to its end."""
        return False

    def cost_of(self, questions: Sequence[str], context_words: int) -> float:
        """`context_words` counts a context once for each question that is asked of it."""
        asked = min(count_words(questions), _MOST_COUNTED_WORDS * len(questions))
        return self.seconds_per_word * (asked + context_words)
