"""Charts over span scores, where a tree scores the sum of its spans (Stern et al. 2017).

`scores` is [words, words], indexed by a span's first and last word. Trees need not be binary, and
each has one derivation: a run is a word, or an item followed by a run; an item is a word or a run
in brackets. The whole sentence is always in brackets.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from syntagma.core.arrays import Floats, kernel
from syntagma.numeric.derivations import Edge, Node, best_derivations

_ITEM, _RUN, _CHILDREN = range(3)


@kernel
def _combine(first: float, second: float, best: bool) -> float:
    high, low = max(first, second), min(first, second)
    return high if best or low < high - 30 else high + math.log1p(math.exp(low - high))


@kernel
def fill_chart(scores: Floats, best: bool) -> Floats:
    """[3, words, words]: the best score, or the log sum, of each item, run and list of children."""
    words = len(scores)
    chart = np.zeros((3, words, words))
    for width in range(words):
        for first in range(words - width):
            last = first + width
            inner = -np.inf if width else 0.0
            for split in range(first, last):
                joined = chart[_ITEM, first, split] + chart[_RUN, split + 1, last]
                inner = _combine(inner, joined, best)
            phrase = inner + scores[first, last]
            chart[_CHILDREN, first, last] = inner
            chart[_RUN, first, last] = _combine(inner, phrase, best)
            chart[_ITEM, first, last] = phrase if width else chart[_RUN, first, last]
    return chart


@kernel
def span_marginals(scores: Floats, chart: Floats) -> Floats:
    """The probability that each span is a phrase, from the chart of log sums. 0 for the root."""
    words = len(scores)
    used = np.zeros((3, words, words))
    marginals = np.zeros((words, words))
    used[_CHILDREN, 0, words - 1] = 1
    for width in range(words - 1, -1, -1):
        for first in range(words - width):
            last = first + width
            bracketed = 1 / (1 + math.exp(-max(scores[first, last], -500)))
            item, run = used[_ITEM, first, last], used[_RUN, first, last]
            marginals[first, last] = run * bracketed + (item if width else item * bracketed)
            mass = used[_CHILDREN, first, last] + item + run
            for split in range(first, last):
                joined = chart[_ITEM, first, split] + chart[_RUN, split + 1, last]
                share = mass * math.exp(joined - chart[_CHILDREN, first, last])
                used[_ITEM, first, split] += share
                used[_RUN, split + 1, last] += share
    return marginals


def log_partition(chart: Floats) -> float:
    return float(chart[_CHILDREN, 0, -1])


class _Splits(Sequence[Edge]):
    """The ways to cut the first item off a span, best first. Few are read, so few are built."""

    def __init__(self, first: int, last: int, scores: list[float]) -> None:
        self._first, self._last, self._scores = first, last, scores
        self._order = sorted(range(len(scores)), key=scores.__getitem__, reverse=True)

    def __len__(self) -> int:
        return len(self._order)

    def __getitem__(self, rank: Any) -> Any:
        split = self._order[rank]
        at = self._first + split
        return self._scores[split], ((_ITEM, self._first, at), (_RUN, at + 1, self._last))


def best_bracketings(scores: Floats) -> Iterator[tuple[float, list[range]]]:
    """Each tree's log probability, and its phrases' words with parents first. Best first."""
    items, runs, children = fill_chart(scores, True).tolist()

    @cache
    def edges(node: Node) -> Sequence[Edge]:
        kind, first, last = node
        if kind == _CHILDREN:
            splits = [items[first][at] + runs[at + 1][last] for at in range(first, last)]
            return _Splits(first, last, splits) if splits else [(0.0, ())]
        inner, bare = children[first][last], (_CHILDREN, first, last)
        options: list[Edge] = [(inner + scores.item(first, last), (range(first, last + 1), bare))]
        if kind == _RUN or first == last:
            options.append((inner, (bare,)))
        return sorted(options, key=lambda edge: -edge[0])

    total = log_partition(fill_chart(scores, False))
    for score, phrases in best_derivations((_CHILDREN, 0, len(scores) - 1), edges):
        yield min(score - total, 0.0), [range(len(scores)), *phrases]
