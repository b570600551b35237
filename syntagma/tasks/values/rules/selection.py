"""Chooses, among overlapping matches, the set that explains the text best."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import itemgetter

from syntagma.tasks.values.rules.matches import Match
from syntagma.tasks.values.rules.patterns import MAX_TOKENS

Placed = tuple[int, Match]  # with the index of its first token

_LENGTH_WEIGHTS = [round(size**1.25 * 1000) for size in range(MAX_TOKENS + 1)]


def weight(match: Match) -> int:
    """Length counts most, then priority, then context. Last, a later rule beats an earlier one.

    Length has a power above 1, so that one long value beats the same words read as several.
    """
    size = match.mentions[-1].end - match.mentions[0].first
    rank: int = (_LENGTH_WEIGHTS[size] + match.priority) * 100 + match.length - size
    return rank * 1_000_000 + match.production.order


def best_matches(matches: Iterable[Placed]) -> list[Placed]:
    """Weighted interval scheduling. Context may overlap, but values may not."""
    spans = [
        (start + match.mentions[-1].end, start + match.mentions[0].first, start, match)
        for start, match in matches
    ]
    spans.sort(key=itemgetter(0))
    ends = [span[0] for span in spans]
    totals = [0]  # totals[i] is the best that the first i spans allow
    for _, first, _, match in spans:
        totals.append(max(totals[-1], totals[bisect_right(ends, first)] + weight(match)))
    chosen: list[Placed] = []
    count = len(spans)
    while count:
        if totals[count] == totals[count - 1]:
            count -= 1
        else:
            _, first, start, match = spans[count - 1]
            chosen.append((start, match))
            count = bisect_right(ends, first)
    return chosen[::-1]
