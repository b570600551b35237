"""A reranker helped by an encoder, which has learnt from far more text which words mean alike."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.work import checked
from syntagma.tasks.reranking.reranker import Reranker
from syntagma.tasks.reranking.windowed import QUERY_CHARACTERS
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import pieces, split

MAX_WEIGHT = 100

_NEUTRAL_COSINE = 0.4  # about where sentence encoders pass from unrelated to related


class WithCompanion(Reranker):
    def __init__(self, reranker: Reranker, encoder: Encoder, weight: float) -> None:
        self._reranker, self._encoder, self._weight = reranker, encoder, weight
        self.seconds_per_word = reranker.seconds_per_word + encoder.seconds_per_word

    def logits(self, query: str, texts: Sequence[str]) -> Floats:
        encode = self._encoder.encode
        asked = encode([query[:QUERY_CHARACTERS]])[0]
        cosines = [(encode(pieces(text, split(text))) @ asked).max() for text in checked(texts)]
        nearness = np.array(cosines, np.float64) - _NEUTRAL_COSINE
        return self._reranker.logits(query, texts) + self._weight * nearness

    def truncates(self, query: str) -> bool:
        return self._reranker.truncates(query)

    def cost_with(self, query: str, texts: Sequence[str]) -> float:
        return self._reranker.cost_with(query, texts) + self._encoder.cost(texts)
