"""The counting step that every algorithm shares, in time linear in the text.

Positions that are sorted by the n-gram starting there need one more stable pass, keyed on the word
before each, to be sorted by (n+1)-gram: a radix sort that stops at every order on its way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.nlp.arrays import Array, Floats, Ints, kernel
from app.nlp.lm.vocabulary import START

ABSENT = -1


@dataclass(frozen=True, slots=True)
class Level:
    """The n-grams of one order, sorted. Each is known by two n-grams of the order below."""

    prefixes: Ints  # [n-grams], the n-gram without its last word; for unigrams, 0
    suffixes: Ints  # [n-grams], the n-gram without its first word; for unigrams, the word's id
    counts: Ints  # [n-grams]
    contexts: int  # how many n-grams the order below has; for unigrams, 1

    def __len__(self) -> int:
        return len(self.counts)

    def sum_by_context(self, values: Array) -> Floats:
        """[n-grams] -> [contexts]."""
        return np.bincount(self.prefixes, values, self.contexts).astype(np.float64, copy=False)


def count_sentences(tokens: Ints, words: int, order: int) -> list[Level]:
    """Count the n-grams of each order in sentences that run from START to END."""
    levels = [level for level, _ in index_ngrams(tokens, tokens == START, words, order)]
    levels[0].counts[START] = 0  # it is never predicted
    return levels


def index_ngrams(
    tokens: Ints, opens: Array, words: int, order: int
) -> Iterator[tuple[Level, Ints]]:
    """Yield each order's n-grams, and the one that starts at each position (or ABSENT).

    No n-gram reaches back across a position where `opens` is true, as it must be at 0.
    """
    everything = np.arange(len(tokens), dtype=np.int32)
    positions, _ = _sort_by(tokens, words, everything, everything)
    del everything
    counts = np.bincount(tokens, minlength=words).astype(np.int32)
    level = Level(np.zeros(words, np.int32), np.arange(words, dtype=np.int32), counts, 1)
    ngrams, ngram_at = np.repeat(level.suffixes, counts), tokens
    yield level, ngram_at

    word_before = np.where(opens, np.int32(ABSENT), np.roll(tokens, 1))
    for _ in range(1, order):
        positions, suffixes = _sort_by(word_before[positions], words, positions - 1, ngrams)
        is_new = np.ones(len(positions), np.bool_)
        prefixes = ngram_at[positions]
        is_new[1:] = (prefixes[1:] != prefixes[:-1]) | (suffixes[1:] != suffixes[:-1])
        counts = np.diff(np.flatnonzero(is_new), append=len(positions)).astype(np.int32)
        level = Level(prefixes[is_new], suffixes[is_new], counts, len(level))
        ngrams = np.cumsum(is_new, dtype=np.int32) - 1
        ngram_at = np.full(len(tokens), ABSENT, np.int32)
        ngram_at[positions] = ngrams
        yield level, ngram_at


def count_part(level: Level, ngram_at: Ints, *, unigrams: bool) -> Level:
    """The same n-grams, with their counts in just a part of the text."""
    counts = np.bincount(ngram_at[ngram_at != ABSENT], minlength=len(level)).astype(np.int32)
    if unigrams:
        counts[START] = 0
    return Level(level.prefixes, level.suffixes, counts, level.contexts)


@kernel
def _sort_by(keys: Ints, bound: int, first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Stably sort two arrays by keys below `bound`, and drop the items whose key is ABSENT."""
    cursors = np.zeros(bound + 1, np.int64)
    for key in keys:
        if key != ABSENT:
            cursors[key + 1] += 1
    for key in range(bound):
        cursors[key + 1] += cursors[key]
    sorted_first = np.empty(cursors[bound], np.int32)
    sorted_second = np.empty(cursors[bound], np.int32)
    for item, key in enumerate(keys):
        if key != ABSENT:
            sorted_first[cursors[key]] = first[item]
            sorted_second[cursors[key]] = second[item]
            cursors[key] += 1
    return sorted_first, sorted_second
