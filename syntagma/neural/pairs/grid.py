"""Which pairs of words are scored. Each anchor sees a bounded stretch, so work stays linear."""

from typing import NamedTuple, Self

import numpy as np

from syntagma.core.arrays import Ints

_STEPS = np.array([1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 36])
DISTANCES = 2 * len(_STEPS) + 1


class Anchors(NamedTuple):
    """Word `at[i]` is paired with each word from `firsts[i]` up to `ends[i]`, itself included."""

    at: Ints
    firsts: Ints
    ends: Ints

    @classmethod
    def within(cls, at: Ints, firsts: Ints | int, ends: Ints | int, reach: int) -> Self:
        """Each sees at most `reach` words to either side."""
        return cls(at, np.maximum(at - reach, firsts), np.minimum(at + reach + 1, ends))

    @property
    def lengths(self) -> Ints:
        return self.ends - self.firsts

    def some(self, chosen: slice | Ints) -> Self:
        return type(self)(*(own[chosen] for own in self))

    def words(self) -> Ints:
        """[longest, anchors]: the word of each pair. A short stretch repeats its last word."""
        return np.minimum(self.firsts + np.arange(self.lengths.max())[:, None], self.ends - 1)

    def distances(self) -> Ints:
        """[longest, anchors]: a class for each pair's direction and distance, below DISTANCES."""
        signed = self.words() - self.at
        classes: Ints = len(_STEPS) + np.sign(signed) * _STEPS.searchsorted(abs(signed), "right")
        return classes
