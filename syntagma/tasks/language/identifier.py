"""What every language identifier offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.arrays import Floats
from syntagma.core.work import Costed


class Evidence(NamedTuple):
    probabilities: Floats  # [texts, languages + 1]; the last is for none of the languages
    words: Floats  # [texts]: how many distinct words were read; a lone character is half of one


class Guess(NamedTuple):
    language: str | None
    score: float


class LanguageIdentifier(Costed, ABC):
    languages: list[str]  # ISO 639-1

    @abstractmethod
    def weigh(self, texts: Sequence[str]) -> Evidence: ...

    def identify(self, texts: Sequence[str]) -> list[Guess]:
        """The likeliest language of each text. None has the score 0."""
        probabilities = self.weigh(texts).probabilities
        best, scores = probabilities.argmax(axis=1).tolist(), probabilities.max(axis=1).tolist()
        return [
            Guess(self.languages[number], score) if number < len(self.languages) else Guess(None, 0)
            for number, score in zip(best, scores, strict=True)
        ]
