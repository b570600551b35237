"""The n-grams that a model knows, and their counts in texts."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.numeric.key_table import KeyIndex
from syntagma.numeric.matrices import Matrix, count_cells, stack
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.text.tokens import batches, tokenize

_MERGE_EVERY = 8_000_000


class Vocabulary(KeyIndex):
    def __init__(self, ngrams: Ngrams, keys: Array) -> None:
        super().__init__(keys)
        self.ngrams = ngrams

    @classmethod
    def of(cls, ngrams: Ngrams, texts: Sequence[str], *, min_count: int, most: int) -> Self:
        """The `most` commonest n-grams that occur at least `min_count` times."""
        keys, counts = tally(ngrams, texts)
        return cls(ngrams, keys[np.sort(largest(counts, most, above=min_count - 1))])

    def subset(self, columns: Ints) -> Self:
        """Keep these columns, which must ascend."""
        return type(self)(self.ngrams, self.keys[columns])

    def count(self, texts: Sequence[str]) -> Matrix:
        """How often each n-gram occurs in each text: [texts, features]."""
        return stack([self._count(batch) for batch in batches(texts)])

    def _count(self, texts: Sequence[str]) -> Matrix:
        tokens = tokenize(texts)
        found = self.ngrams.find(tokens)
        columns = self.find(found.keys)
        known = columns >= 0
        shape = (len(texts), len(self))
        return count_cells(tokens.rows[found.firsts[known]], columns[known], shape)


def tally(ngrams: Ngrams, texts: Sequence[str]) -> tuple[Array, Ints]:
    """Every n-gram's key, in ascending order, and how often it occurs."""
    tallies: list[tuple[Array, Ints]] = []
    for batch in batches(texts):
        tallies.append(np.unique(ngrams.find(tokenize(batch)).keys, return_counts=True))
        if sum(len(keys) for keys, _ in tallies[1:]) > max(_MERGE_EVERY, len(tallies[0][0])):
            tallies = [_merge(tallies)]
    return _merge(tallies)


def _merge(tallies: Sequence[tuple[Array, Ints]]) -> tuple[Array, Ints]:
    # Asking for counts makes NumPy sort, which is far faster here than its hash table.
    index = KeyIndex(np.unique(np.concatenate([k for k, _ in tallies]), return_counts=True)[0])
    totals = np.zeros(len(index), np.int64)
    for keys, counts in tallies:
        totals[index.find(keys)] += counts
    return index.keys, totals
