"""The interface of every model whose task is `reranker`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from syntagma.core.arrays import Floats
from syntagma.core.work import Costed, count_words
from syntagma.numeric.probability import probabilities

QUERY_CUT = "The query is longer than the reranker reads, so only its beginning was used."

_USUAL_QUERY_LIMIT = 30  # words that any reranker reads; more would overstate the cost


class Reranker(Costed, ABC):
    @abstractmethod
    def logits(self, query: str, texts: Sequence[str]) -> Floats:
        """The log-odds [texts] that each is relevant. None depends on the other texts."""

    def scores(self, query: str, texts: Sequence[str]) -> Floats:
        """From 0 to 1, in the order of `logits`."""
        return probabilities(self.logits(query, texts), multi_label=True)

    def truncates(self, query: str) -> bool:
        """Whether a part of the query would be left out. A text is always read to its end."""
        return False

    def cost_with(self, query: str, texts: Sequence[str]) -> float:
        """The query is read again beside every text."""
        words = min(count_words([query]), _USUAL_QUERY_LIMIT)
        return self.cost(texts) + len(texts) * words * self.seconds_per_word
