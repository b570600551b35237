"""How often each word is capitalised in untagged text, which tells names from common words."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.text.normalize import normalize

# Only after a lower-case word is a capital the writer's choice, not the sentence's or a title's.
_AFTER_LOWER_CASE = re.compile(r"(?<!\S)(\w+),? (?=(\w+))")
_SHARES = (0.03, 0.2, 0.5, 0.8, 0.97)
_COMMON = 10
_MAX_WORDS = 200_000

CASE_CLASSES = 1 + 2 * (len(_SHARES) + 1)


class Casing:
    """Sorts words by their share of capitals, and by whether they are common. Class 0 is unseen."""

    def __init__(self, classes: Mapping[str, int]) -> None:
        self._classes = classes

    def of(self, word: str) -> int:
        return self._classes.get(word.lower(), 0)

    @classmethod
    def count(cls, texts: Iterable[str]) -> Self:
        spellings = Counter(
            word
            for text in texts
            for before, word in _AFTER_LOWER_CASE.findall(normalize(text))
            if before.islower()
        )
        totals, capitals = Counter[str](), Counter[str]()
        for word, count in spellings.items():
            totals[word.lower()] += count
            capitals[word.lower()] += count * word[0].isupper()
        classes = {}
        for word, total in totals.most_common(_MAX_WORDS):
            level = sum(capitals[word] > share * total for share in _SHARES)
            classes[word] = 1 + 2 * level + (total >= _COMMON)
        return cls(dict(sorted(classes.items())))

    def arrays(self) -> dict[str, Array]:
        return {
            "casing_words": pack_strings(self._classes),
            "casing_classes": np.array(list(self._classes.values()), np.uint8),
        }

    @classmethod
    def load(cls, artifact: Artifact) -> Self:
        words = artifact.strings("casing_words")
        shape = (len(words),)
        classes = artifact.array("casing_classes", np.uint8, shape, within=range(CASE_CLASSES))
        return cls(dict(zip(words, classes.tolist(), strict=True)))
