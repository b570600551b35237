"""The counting step that every algorithm shares, in time linear in the text.

Positions that are sorted by the n-gram starting there need one more stable pass, keyed on the word
before each, to be sorted by (n+1)-gram: a radix sort that stops at every order on its way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.lm.vocabulary import START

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
        return _sum_by(self.prefixes, values, self.contexts)


def count_sentences(tokens: Ints, words: int, order: int) -> list[Level]:
    """Count the n-grams of each order in sentences that run from START to END."""
    levels = [level for level, _ in index_ngrams(tokens, tokens == START, words, order)]
    levels[0].counts[START] = 0  # it is never predicted
    return levels


def index_ngrams(
    tokens: Ints, opens: Array, words: int, order: int
) -> Iterator[tuple[Level, Ints]]:
    """Yield each order's n-grams, and the one that starts at each position (or ABSENT).

    No n-gram reaches back across a position where `opens` is true, as it must be at 0. Each
    order overwrites the array of positions that the last one gave.
    """
    counts = np.bincount(tokens, minlength=words).astype(np.int32)
    level = Level(np.zeros(words, np.int32), np.arange(words, dtype=np.int32), counts, 1)
    yield level, tokens

    # Side by side, so that a visit to a position costs one cache miss: the n-gram that starts
    # there, and the word before it.
    text = np.stack((tokens, np.where(opens, np.int32(ABSENT), np.roll(tokens, 1))), axis=1)
    openings = np.flatnonzero(opens)
    # Rows of (word before, position, n-gram), in the order of the n-grams.
    rows: Ints = np.zeros((len(tokens), 3), np.int32)
    # Each starts one position late, so that the first step sorts them by their own word.
    rows[:, 0], rows[:, 1] = tokens, np.arange(1, len(tokens) + 1, dtype=np.int32)
    spare: Ints = np.empty_like(rows)
    rows, spare = _step_back(rows, words, spare), rows
    rows[:, 2] = rows[:, 0]
    rows[:, 0] = text[rows[:, 1], 1]
    for depth in range(1, order):
        rows, spare = _step_back(rows, words, spare), rows
        level = Level(*_number_ngrams(rows, text), len(level))
        text[(openings - depth) % len(text), 0] = ABSENT
        yield level, text[:, 0]


def count_part(level: Level, ngram_at: Ints, *, unigrams: bool) -> Level:
    """The same n-grams, with their counts in just a part of the text."""
    counts = np.bincount(ngram_at[ngram_at != ABSENT], minlength=len(level)).astype(np.int32)
    if unigrams:
        counts[START] = 0
    return Level(level.prefixes, level.suffixes, counts, level.contexts)


@kernel
def _sum_by(groups: Ints, values: Array, size: int) -> Floats:
    """Like np.bincount, which would first copy both arrays to wider types."""
    sums = np.zeros(size)
    for item in range(len(groups)):
        sums[groups[item]] += values[item]
    return sums


@kernel
def _step_back(rows: Ints, words: int, space: Ints) -> Ints:
    """Move each row one position back, and sort stably by the word there. Drops rows with none."""
    cursors = np.zeros(words + 1, np.int64)
    for row in range(len(rows)):
        if rows[row, 0] != ABSENT:
            cursors[rows[row, 0] + 1] += 1
    for word in range(words):
        cursors[word + 1] += cursors[word]
    for row in range(len(rows)):
        word = rows[row, 0]
        if word != ABSENT:
            at = cursors[word]
            space[at, 0], space[at, 1], space[at, 2] = word, rows[row, 1] - 1, rows[row, 2]
            cursors[word] += 1
    return space[: cursors[words]]


@kernel
def _number_ngrams(rows: Ints, text: Ints) -> tuple[Ints, Ints, Ints]:
    """Turn sorted rows of (first word, position, suffix) into (word before, position, n-gram).

    Updates `text`, and returns each n-gram's prefix, suffix and count.
    """
    prefixes, suffixes = np.empty(len(rows), np.int32), np.empty(len(rows), np.int32)
    counts = np.zeros(len(rows), np.int32)
    ngram, last_word, last_suffix = -1, ABSENT, ABSENT
    for row in range(len(rows)):
        word, position, suffix = rows[row, 0], rows[row, 1], rows[row, 2]
        ngram += (word != last_word) | (suffix != last_suffix)
        last_word, last_suffix = word, suffix
        prefixes[ngram], suffixes[ngram] = text[position, 0], suffix
        counts[ngram] += 1
        rows[row, 0], rows[row, 2], text[position, 0] = text[position, 1], ngram, ngram
    return prefixes[: ngram + 1], suffixes[: ngram + 1], counts[: ngram + 1]
