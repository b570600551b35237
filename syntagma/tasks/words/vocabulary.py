"""Finding a word in a list, however it was typed."""

from collections.abc import Sequence
from functools import cached_property

from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.words.model import unknown_word
from syntagma.text.normalize import normalize
from syntagma.text.vocabulary import WordList


def fold(word: str) -> str:
    """Lower case, with "_" between the words of a phrase, as word2vec and WordNet write it."""
    return "_".join(normalize(word).lower().split())


class Vocabulary(WordList):
    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(words)
        if len(self.numbers) < len(words):
            raise InvalidArtifactError("The model lists a word twice.")

    def row(self, word: str) -> int:
        """The word as it is written, or else its commonest spelling in any case."""
        if (row := self.numbers.get("_".join(word.split()))) is not None:
            return row
        if rows := self.spellings(word):
            return rows[0]
        raise unknown_word(word)

    def spellings(self, word: str) -> list[int]:
        """The rows of the word in every case."""
        key = fold(word)
        plain = [self.numbers[key]] if key in self.numbers else []
        return sorted(plain + self._unfolded.get(key, []))

    @cached_property
    def _unfolded(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, word in enumerate(self.words):
            if (key := fold(word)) != word:
                rows.setdefault(key, []).append(row)
        return rows
