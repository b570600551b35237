"""Words as rows of the lexicon. One that was never seen shares that of its spelling class."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.text.normalize import normalize
from syntagma.text.vocabulary import WordList

UNKNOWN = " unknown"  # classes start with a space, which no word does


def spelling_classes(word: str, is_first: bool) -> list[str]:
    """From the most telling to the least."""
    shape = "".join(
        mark
        for mark, applies in [
            ("I" if is_first else "C", word[:1].isupper()),
            ("U", len(word) > 1 and word.isupper()),
            ("D", any(map(str.isdigit, word))),
            ("H", "-" in word),
            ("S", not any(map(str.isalnum, word))),
        ]
        if applies
    )
    ending = word.lower() if len(word) > 3 and word[-2:].isalpha() else ""
    return [f" {shape} {ending[-2:]}", f" {shape} {ending[-1:]}", f" {shape}", UNKNOWN]


class Lexicon(WordList):
    def __init__(self, entries: Sequence[str]) -> None:
        super().__init__(entries)
        self.entries = entries

    def rows(self, words: Sequence[str]) -> Ints:
        return np.array([self._row(normalize(w), n == 0) for n, w in enumerate(words)], np.int64)

    def class_row(self, word: str, is_first: bool) -> int:
        return self.first_of(spelling_classes(word, is_first))

    def _row(self, word: str, is_first: bool) -> int:
        row = self.numbers.get(word, self.numbers.get(word.lower()) if is_first else None)
        return self.class_row(word, is_first) if row is None else row
