"""Words and their numbers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import TypeVar

import numpy as np

from syntagma.core.arrays import Array, Ints

Word = TypeVar("Word", str, bytes)


class WordList:
    """A word's number is its place. Each model adds its own way to read a word that is absent."""

    def __init__(self, words: Sequence[str]) -> None:
        self.words = words
        self.numbers = {word: number for number, word in enumerate(words)}

    def __len__(self) -> int:
        return len(self.words)

    def first_of(self, spellings: Iterable[str]) -> int:
        """The number of the first that is listed. One must be."""
        return next(self.numbers[word] for word in spellings if word in self.numbers)

    def flags(self, words: Iterable[str]) -> Array:
        """Whether each word of the list is one of these."""
        flags = np.zeros(len(self.words), np.bool_)
        flags[[self.numbers[word] for word in words if word in self.numbers]] = True
        return flags


def number_tokens(tokens: Iterable[Word]) -> tuple[dict[Word, int], Ints]:
    """Number the words in the order that they first occur, and give each token's, as int32."""
    numbers: dict[Word, int] = defaultdict(count().__next__)
    numbered = np.fromiter(map(numbers.__getitem__, tokens), np.int32)
    return dict(numbers), numbered
