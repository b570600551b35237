"""Finds the part of a document that best matches a query."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.numeric.fixed_point import ONE
from syntagma.tasks.search.bm25 import K1, idf
from syntagma.tasks.search.ranking import Mode, Query, fuse
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import Passages, encode_passages, pieces
from syntagma.text.analyzer import Analyzer

_LENGTH = 300  # characters, at most


class Highlighter:
    def __init__(self, encoder: Encoder, analyzer: Analyzer, query: Query, mode: Mode) -> None:
        self._encoder = encoder
        self._analyzer = analyzer
        self._query = query
        self._mode = mode

    def best_span(self, text: str, passages: Passages) -> tuple[int, int]:
        """Choose among the indexed passages, then among the shorter pieces of the winner."""
        start, end = self._best(text, passages)
        if end - start > _LENGTH:
            passage = text[start:end]
            first, last = self._best(passage, *encode_passages(self._encoder, [passage], _LENGTH))
            start, end = start + first, start + last
        span = text[start:end].lstrip()
        start = end - len(span)
        return start, start + len(span.rstrip())

    def _best(self, text: str, passages: Passages) -> tuple[int, int]:
        best = int(np.argmax(self._scores(text, passages))) if len(passages.vectors) > 1 else 0
        return passages.bounds[best], passages.bounds[best + 1]

    def _scores(self, text: str, passages: Passages) -> Floats:
        cosines: Floats = passages.vectors @ (self._query.vector / ONE**2)
        if self._mode is Mode.SEMANTIC:
            return cosines
        keyword = self._keyword_scores(pieces(text, passages.bounds))
        return keyword if self._mode is Mode.KEYWORD else fuse(keyword, cosines)

    def _keyword_scores(self, texts: Sequence[str]) -> Floats:
        """BM25 with the passages, which are of similar length, as the collection."""
        wanted = self._query.terms
        matches = [Counter(filter(wanted.__contains__, self._analyzer.terms(own))) for own in texts]
        spread = Counter(term for own in matches for term in own)
        weights = dict(zip(spread, idf(len(texts), np.array([*spread.values()])), strict=True))
        return np.array(
            [sum(weights[term] * n / (n + K1) for term, n in own.items()) for own in matches], float
        )
