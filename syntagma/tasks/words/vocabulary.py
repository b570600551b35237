"""Finding a word in a list, however it was typed."""

from collections.abc import Sequence
from functools import cached_property

from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.words.model import unknown_word
from syntagma.text.normalize import normalize


def fold(word: str) -> str:
    """Lower case, with "_" between the words of a phrase, as word2vec and WordNet write it."""
    return "_".join(normalize(word).lower().split())


class Vocabulary:
    def __init__(self, words: Sequence[str]) -> None:
        self.words = words
        self._rows = {word: row for row, word in enumerate(words)}
        if len(self._rows) < len(words):
            raise InvalidArtifactError("The model lists a word twice.")

    def __len__(self) -> int:
        return len(self.words)

    def row(self, word: str) -> int:
        """The word as it is written, or else its commonest spelling in any case."""
        if (row := self._rows.get("_".join(word.split()))) is not None:
            return row
        if rows := self.spellings(word):
            return rows[0]
        raise unknown_word(word)

    def spellings(self, word: str) -> list[int]:
        """The rows of the word in every case."""
        key = fold(word)
        plain = [self._rows[key]] if key in self._rows else []
        return sorted(plain + self._unfolded.get(key, []))

    @cached_property
    def _unfolded(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, word in enumerate(self.words):
            if (key := fold(word)) != word:
                rows.setdefault(key, []).append(row)
        return rows
