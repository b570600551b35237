"""What all cross-encoders share: a text scores as its best window, read after the query."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.work import checked
from syntagma.neural.transformer.runner import Runner
from syntagma.tasks.reranking.reranker import Reranker

QUERY_CHARACTERS = 2000  # more than a query's pieces can cover; it is split again for every text


class WindowedReranker(Reranker):
    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.seconds_per_word = runner.seconds_per_word

    @abstractmethod
    def window_logits(self, query: str, text: str) -> list[float]:
        """One for each window of the text."""

    def logits(self, query: str, texts: Sequence[str]) -> Floats:
        start = query[:QUERY_CHARACTERS]
        return np.array([max(self.window_logits(start, text)) for text in checked(texts)])

    def truncates(self, query: str) -> bool:
        if len(query.rstrip()) > QUERY_CHARACTERS:
            return True
        pieces = self.runner.pieces
        kept = pieces.read_pair(query, "").head - pieces.read_pair("", "").head
        return len(pieces.read(query).offsets) > kept
