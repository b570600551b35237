"""All the hits of one query, in an order that does not depend on how many are asked for."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.search.ranking import Ranking, best_of

_BLOCK = 128  # rows
_ROW_BITS = 32
_LAST_ROW = 2**_ROW_BITS - 1


class Results(ABC):
    """`least` is the lowest score that a hit may have."""

    @abstractmethod
    def best(self, count: int) -> Ranking: ...

    @abstractmethod
    def matching(self, least: float | None) -> Array:
        """Mark the row of every hit."""

    def total(self, least: float | None) -> int:
        return int(np.count_nonzero(self.matching(least)))


class KeywordResults(Results):
    """The allowed rows whose score is positive."""

    def __init__(self, scores: Floats, allowed: Array) -> None:
        self._scores = scores
        self._allowed = allowed
        # Floats that are not negative have the order of their bits, and integers vectorise.
        self._bits = scores.view(np.int32)
        self._maxima, self._total = _block_maxima(self._bits, allowed)

    def best(self, count: int) -> Ranking:
        rows = _best_rows(self._bits, self._allowed, self._maxima, min(count, self._total))
        return Ranking(rows, self._scores[rows])

    def matching(self, least: float | None) -> Array:
        reaching = self._scores > 0 if least is None or least <= 0 else reach(self._scores, least)
        return reaching & self._allowed

    def total(self, least: float | None) -> int:
        return self._total if least is None else super().total(least)


class ScoredResults(Results):
    """Some rows with their scores, and then the other allowed rows, scored only if need be."""

    def __init__(
        self, first: Ranking, allowed: Array, score: Callable[[Ints], Floats] | None = None
    ) -> None:
        """Rows of equal score ascend in `first`. Without `score`, no other row has a score."""
        self._first = first
        self._allowed = allowed
        self._score = score

    def best(self, count: int) -> Ranking:
        first = best_of(self._first.rows, self._first.scores, count)
        if count <= len(first.rows) or self._score is None:
            return first
        return first.followed_by(best_of(*self._rest, count - len(first.rows)))

    def matching(self, least: float | None) -> Array:
        if least is None:
            return self._allowed
        reaching = reach(self._first.scores, least)
        marks = np.zeros(len(self._allowed), bool)
        marks[self._first.rows[reaching]] = True
        if self._score is not None and reaching.all():
            rows, scores = self._rest
            marks[rows[reach(scores, least)]] = True
        return marks

    @cached_property
    def _rest(self) -> tuple[Ints, Floats]:
        assert self._score is not None
        others = self._allowed.copy()
        others[self._first.rows] = False
        rows = np.flatnonzero(others)
        # A row that the estimates missed must not score above the rows that it follows.
        return rows, self._score(rows).clip(max=self._first.scores.min(initial=np.inf))


class RescoredResults(Results):
    """Other results, of which the first few have new scores and so a new order."""

    def __init__(self, results: Results, first: Ranking, scores: Floats) -> None:
        self._results = results
        self._floor = float(first.scores[-1])
        # The lowest stays as it was, so that all stay above the hits that follow.
        scores = np.maximum(scores.astype(np.float64) - scores.min() + self._floor, self._floor)
        self._first = best_of(first.rows, scores, len(scores))

    def best(self, count: int) -> Ranking:
        done = len(self._first.rows)
        if count <= done:
            return self._first[:count]
        return self._first.followed_by(self._results.best(count)[done:])

    def matching(self, least: float | None) -> Array:
        if least is None or least <= self._floor:
            return self._results.matching(least)
        marks = np.zeros_like(self._results.matching(None))
        marks[self._first.rows[reach(self._first.scores, least)]] = True
        return marks


def reach(scores: Floats, least: float) -> Array:
    """Compares in double precision, as the caller who reads the scores would."""
    reaching: Array = scores >= np.float64(least)
    return reaching


@kernel
def _block_maxima(scores: Ints, allowed: Array) -> tuple[Ints, int]:
    maxima, total = np.empty(-(-len(scores) // _BLOCK), np.int32), 0
    for block in range(len(maxima)):
        own, counted = scores[block * _BLOCK :][:_BLOCK], allowed[block * _BLOCK :][:_BLOCK]
        best = hits = np.int32(0)
        for row in range(len(own)):
            score = np.int32(own[row] * np.int32(counted[row]))
            best, hits = max(best, score), np.int32(hits + np.int32(score > 0))
        maxima[block], total = best, total + int(hits)
    return maxima, total


@kernel
def _best_rows(scores: Ints, allowed: Array, maxima: Ints, count: int) -> Ints:
    """There must be `count` hits. A block is skipped unless it beats the worst of those kept."""
    rows = np.empty(count, np.int64)
    if not count:
        return rows
    # A score and its row make one integer, which is the greater for the better hit.
    kept, floor = [np.int64(0)] * count, np.int64(0)
    for block in range(len(maxima)):
        if maxima[block] > floor:
            start = block * _BLOCK
            own, counted = scores[start : start + _BLOCK], allowed[start : start + _BLOCK]
            for place in range(len(own)):
                score = np.int64(own[place])
                if score > floor and counted[place]:
                    heapq.heapreplace(kept, (score << _ROW_BITS) + _LAST_ROW - (start + place))
                    floor = kept[0] >> _ROW_BITS
    for place in range(count - 1, -1, -1):
        rows[place] = _LAST_ROW - (heapq.heappop(kept) & _LAST_ROW)
    return rows
