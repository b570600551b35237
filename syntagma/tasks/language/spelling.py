"""A language's spelling, as a character n-gram model whose weights only need adding up."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import log
from typing import NamedTuple

ORDER = 4
EDGE = " "

_ALPHABET = 5000  # how many characters share the probability of those never seen
_DISCOUNT = 0.9


class Spelling(NamedTuple):
    """The parts of log P(word), for a word with an edge on each side.

    Add to `start`, for every character after the first edge, `each` and the weights of the
    n-grams that end there.
    """

    start: float
    each: float
    weights: dict[str, float]


def fit_spelling(words: Iterable[str], most: int) -> Spelling:
    """Absolute discounting with backoff (Ney, Essen and Kneser 1994), over `most` n-grams."""
    counts = Counter(
        padded[end - size : end]
        for padded in (f"{EDGE}{word}{EDGE}" for word in words)
        for end in range(2, len(padded) + 1)
        for size in range(1, min(ORDER, end) + 1)
    )
    # An n-gram is never commoner than its parts, so with shorter ones first its parts are kept too.
    kept = sorted(counts, key=lambda gram: (-counts[gram], len(gram), gram))[:most]
    totals = defaultdict[str, float](float)
    for gram, count in counts.items():
        totals[gram[:-1]] += count
    spare = defaultdict[str, float](lambda: 1.0)  # the share that a context leaves to shorter ones
    for gram in kept:
        spare[gram[:-1]] -= (counts[gram] - _DISCOUNT) / totals[gram[:-1]]

    probabilities, weights = {"": 1 / _ALPHABET}, {}
    for gram in sorted(kept, key=len):
        backed_off = spare[gram[:-1]] * probabilities[gram[1:]]
        probabilities[gram] = (counts[gram] - _DISCOUNT) / totals[gram[:-1]] + backed_off
        # An n-gram is also the context of the next character, unless it ends the word.
        as_context = 0.0 if gram.endswith(EDGE) else log(spare[gram])
        weights[gram] = log(probabilities[gram] / backed_off) + as_context
    return Spelling(log(spare[EDGE]), log(spare[""] / _ALPHABET), weights)
