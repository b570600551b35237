"""Gives a query its `Results` in each mode."""

from functools import partial

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.tasks.search.bm25 import bm25_scores
from syntagma.tasks.search.matching import Matches, lift
from syntagma.tasks.search.ranking import (
    CANDIDATES,
    Mode,
    Query,
    Ranker,
    Ranking,
    best_of,
    spread,
)
from syntagma.tasks.search.results import KeywordResults, Results, ScoredResults

ESTIMATED_HITS = 1000  # approximate search finds this many, and those after them are exact


class Finder(Ranker):
    def find(self, matches: Matches, vector: Ints, mode: Mode) -> Results:
        if mode is Mode.KEYWORD:
            return KeywordResults(matches.scores, self._allowed)
        if not vector.any():
            scores = matches.scores if mode is Mode.HYBRID else np.zeros_like(matches.scores)
            return KeywordResults(scores, self._allowed)
        if mode is Mode.HYBRID:
            return self._fused(matches, vector)
        if self.exact:
            return ScoredResults(self._cosines(vector), self._allowed)
        rest = partial(self._index.cosines, vector)
        return ScoredResults(self._cosines(vector), self._allowed, rest)

    def find_as_released(self, query: Query, mode: Mode, count: int) -> Results:
        """For version 1 of the terms, where the order may depend on `count`."""
        if mode is Mode.KEYWORD:
            return KeywordResults(bm25_scores(self._index, query.terms), self._allowed)
        allowed = self._allowed
        if not query.vector.any():
            is_hybrid = mode is Mode.HYBRID
            allowed = allowed & (bm25_scores(self._index, query.terms if is_hybrid else {}) > 0)
        if mode is Mode.HYBRID:
            return ScoredResults(self.hybrid(query, max(count, CANDIDATES)), allowed)
        rest = partial(self._index.cosines, query.vector)
        return ScoredResults(self.semantic(query.vector, count), allowed, rest)

    def _cosines(self, vector: Ints) -> Ranking:
        """Of every allowed row, or else of the nearest that estimates can find."""
        rows: Ints
        if self.exact:
            rows = np.flatnonzero(self._allowed)
            return Ranking(rows, self._index.cosines(vector, rows))
        shortlist = 2 * ESTIMATED_HITS + 4 * int(self._count**0.5)
        rows = self._contenders(self._index.estimate_cosines(vector), shortlist, above=-np.inf)
        return best_of(rows, self._index.cosines(vector, rows), ESTIMATED_HITS)

    def _fused(self, matches: Matches, vector: Ints) -> Results:
        """A fixed sample, the best of either side, sets the scales. Then any row can be scored."""
        index, keyword = self._index, matches.scores
        by_words, nearest = KeywordResults(keyword, self._allowed), self._cosines(vector)
        by_meaning = best_of(nearest.rows, nearest.scores, CANDIDATES)
        sample = np.union1d(by_words.best(CANDIDATES).rows, by_meaning.rows)
        moved = self.moved(vector, sample, keyword[sample])
        keyword_unit, cosine_unit = spread(keyword[sample]), spread(index.cosines(moved, sample))

        def score(rows: Ints) -> Floats:
            cosines = index.cosines(moved, rows).astype(np.float64)
            return (keyword[rows].astype(np.float64) / keyword_unit + cosines / cosine_unit) / 2

        rows = nearest.rows
        if not self.exact:
            rows = np.union1d(rows, by_words.best(ESTIMATED_HITS).rows)
        scores = score(rows)
        _, places, own = np.intersect1d(rows, matches.graded, True, return_indices=True)
        lift(scores, places, matches.grades[own])
        if self.exact:
            return ScoredResults(Ranking(rows, scores), self._allowed)
        return ScoredResults(best_of(rows, scores, ESTIMATED_HITS), self._allowed, score)
