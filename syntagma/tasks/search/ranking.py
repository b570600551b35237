"""Finds the best documents for a query: by its terms, by its vector, or by both."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.numeric.fixed_point import centroid, quantize
from syntagma.numeric.top_k import largest
from syntagma.tasks.search.bm25 import bm25_scores
from syntagma.tasks.search.index import Index

EXACT_UP_TO = 20_000  # passages that pass the filter

CANDIDATES = 100  # from each side of a hybrid search
_FEEDBACK_DOCUMENTS = 3
_FEEDBACK_WEIGHT = 0.75


class Mode(StrEnum):
    HYBRID = "hybrid"
    KEYWORD = "keyword"
    SEMANTIC = "semantic"


@dataclass(frozen=True, slots=True)
class Query:
    terms: Mapping[bytes, int]
    vector: Ints  # int16 [dimensions]


@dataclass(frozen=True, slots=True)
class Ranking:
    """Best first; of equal scores, the one written first."""

    rows: Ints
    scores: Floats

    def __getitem__(self, places: slice) -> "Ranking":
        return Ranking(self.rows[places], self.scores[places])

    def followed_by(self, other: "Ranking") -> "Ranking":
        return Ranking(np.append(self.rows, other.rows), np.append(self.scores, other.scores))


class Ranker:
    """Ranks the rows of an index that are marked as allowed."""

    def __init__(self, index: Index, allowed: Array, *, exact: bool = False) -> None:
        self._index = index
        self._allowed = allowed
        self._count = int(np.count_nonzero(allowed))
        self.exact = exact or self._count * index.passages_per_row <= EXACT_UP_TO

    def rank(self, query: Query, mode: Mode, k: int) -> Ranking:
        match mode:
            case Mode.KEYWORD:
                return self.keyword(query.terms, k)
            case Mode.SEMANTIC:
                return self.semantic(query.vector, k)
            case Mode.HYBRID:
                return self.hybrid(query, k)

    def keyword(self, terms: Mapping[bytes, int], k: int) -> Ranking:
        return self._matching(bm25_scores(self._index, terms), k)

    def semantic(self, vector: Ints, k: int) -> Ranking:
        rows: Ints
        if not vector.any():
            rows = np.zeros(0, np.int64)
        elif self.exact:
            rows = np.flatnonzero(self._allowed)
        else:
            shortlist = 4 * (k + int(self._count**0.5))
            rows = self._contenders(self._index.estimate_cosines(vector), shortlist, above=-np.inf)
        return best_of(rows, self._index.cosines(vector, rows), k)

    def hybrid(self, query: Query, k: int) -> Ranking:
        """Give both scores to the best of either side, then fuse them."""
        depth = max(k, CANDIDATES)
        all_keyword = bm25_scores(self._index, query.terms)
        matching, nearest = self._matching(all_keyword, depth), self.semantic(query.vector, depth)
        rows = np.union1d(matching.rows, nearest.rows)
        keyword = all_keyword[rows]
        moved = self.moved(query.vector, rows, keyword)
        return best_of(rows, fuse(keyword, self._index.cosines(moved, rows)), k)

    def moved(self, vector: Ints, rows: Ints, keyword: Floats) -> Ints:
        """The query's vector, moved towards the first few of these candidates (Rocchio 1971).

        That lets exact matches teach the semantic side what was meant.
        """
        if len(rows) < CANDIDATES:  # among so few, the first are no sign of relevance
            return vector
        scores = fuse(keyword, self._index.cosines(vector, rows))
        first = self._index.vectors(best_of(rows, scores, _FEEDBACK_DOCUMENTS).rows)
        feedback = np.mean([centroid(passages) for passages in first], axis=0)
        return quantize(vector + _FEEDBACK_WEIGHT * feedback)

    def _matching(self, scores: Floats, k: int) -> Ranking:
        rows = self._contenders(scores, k, above=0)
        return best_of(rows, scores[rows], k)

    def _contenders(self, scores: Floats, k: int, *, above: float) -> Ints:
        """The best k allowed rows and a few more, found without sorting.

        Deal the rows out to lanes. At least k rows score as much as the best of the kth best lane.
        """
        maxima = np.full(4 * k + 257, above, np.float32)
        _lane_maxima(scores, self._allowed, maxima)
        maxima.partition(-k)
        reaching = scores >= maxima[-k] if maxima[-k] > above else scores > above
        return np.flatnonzero(np.logical_and(reaching, self._allowed, out=reaching))


def fuse(keyword: Floats, semantic: Floats) -> Floats:
    """The mean of the two scores, each in units of its own standard deviation."""
    return (_standardized(keyword) + _standardized(semantic)) / 2


def _standardized(scores: Floats) -> Floats:
    return scores.astype(np.float64) / spread(scores)


def spread(scores: Floats) -> float:
    """Their standard deviation, or 1 if that is 0."""
    # An imagined unrelated document, which scores 0, keeps a few close scores close.
    wide, count = scores.astype(np.float64), len(scores) + 1
    return float(float(wide @ wide / count - (wide.sum() / count) ** 2) ** 0.5) or 1.0


def best_of(rows: Ints, scores: Floats, k: int) -> Ranking:
    order = largest(scores, k)
    return Ranking(rows[order], scores[order])


@kernel
def _lane_maxima(scores: Floats, allowed: Array, maxima: Floats) -> None:
    for start in range(0, len(scores), len(maxima)):
        dealt, counted = scores[start : start + len(maxima)], allowed[start : start + len(maxima)]
        for lane in range(len(dealt)):
            score, best = dealt[lane], maxima[lane]
            maxima[lane] = score if counted[lane] & (score > best) else best
