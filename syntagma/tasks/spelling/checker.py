"""The interface of every speller."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import NamedTuple

from syntagma.core.work import Costed

MAX_SUGGESTIONS = 10


class Correction(NamedTuple):
    start: int
    end: int
    suggestions: list[str]  # best first, and written like the typed word


class Finding(NamedTuple):
    correction: Correction
    applied: bool = True  # false for a suggestion that is too doubtful to change the text
    confidence: float | None = None  # in the first suggestion, if the speller measures it


class SpellChecker(Costed, ABC):
    @abstractmethod
    def check(
        self, texts: Sequence[str], *, real_words: bool = False, accept: Collection[str] = ()
    ) -> list[list[Correction]]:
        """Each text's corrections, in order. `real_words` also doubts words of the dictionary."""

    def review(
        self,
        texts: Sequence[str],
        *,
        real_words: bool = False,
        ignore: Collection[str] = (),
        min_confidence: float | None = None,
    ) -> list[list[Finding]]:
        """The corrections of `check`, and in their places any that are only suggested."""
        found = self.check(texts, real_words=real_words, accept=ignore)
        return [[Finding(correction) for correction in own] for own in found]


def apply_corrections(text: str, corrections: Sequence[Correction]) -> str:
    pieces, position = [], 0
    for start, end, suggestions in corrections:
        pieces += [text[position:start], suggestions[0]]
        position = end
    return "".join([*pieces, text[position:]])
