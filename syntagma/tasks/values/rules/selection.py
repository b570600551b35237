"""Chooses, among overlapping matches, the set that explains the text best."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import itemgetter

from syntagma.tasks.values.rules.matches import Match
from syntagma.tasks.values.rules.patterns import MAX_TOKENS
from syntagma.tasks.values.rules.tokens import Tokens

Placed = tuple[int, Match]  # with the index of its first token

_LENGTH_WEIGHTS = [round(size**1.25 * 1000) for size in range(MAX_TOKENS + 1)]


def weight(match: Match) -> int:
    """Length counts most, then priority, then context. Last, a later rule beats an earlier one.

    Length has a power above 1, so that one long value beats the same words read as several.
    """
    size = match.mentions[-1].end - match.mentions[0].first
    rank = (_LENGTH_WEIGHTS[size] + match.priority) * 100 + match.length - size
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


def is_inside_code(tokens: Tokens, start: int, match: Match) -> bool:
    """True for the digits of RTX4070, BP-4417-X or 12_500, and the "may" of may2x."""
    words, end = tokens.words, start + match.length
    is_bare = match.length == 1 and words[start].isdecimal()
    if match.mentions[0].first == 0 and tokens.is_joined(start):
        if _binds(words[start - 1], words[start]):
            return True
        if words[start][0].isdecimal() and tokens.is_joined(start - 1):
            mark, word = words[start - 1], words[start - 2]
            is_prose = len(word) > 3 and word.isalpha() and not word.isupper()
            if word[-1].isalnum() and (mark in "-/." if is_bare else mark == "-" and not is_prose):
                return True
    if match.mentions[-1].end == match.length and tokens.is_joined(end):
        if _binds(words[end], words[end - 1]):
            return True
        if words[end - 1][-1].isdecimal() and words[end] == "-" and tokens.is_joined(end + 1):
            word = words[end + 1]
            return (
                word[0].isdecimal()
                or word.isupper()
                or tokens.is_joined(end + 2)
                and (words[end + 2][0].isdecimal())
            )
    return False


def _binds(outer: str, inner: str) -> bool:
    return (outer[0].isalnum() or outer == "_") and inner[-1].isalnum()
