"""A short text as words and symbols, in any script. Stored models depend on this splitting."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

import numpy as np
import regex

from syntagma.text.normalize import STRAIGHT_QUOTES, fold
from syntagma.text.splitting import SEARCH_TERMS
from syntagma.text.typography import read

LONGEST_PHRASE = 12  # words and symbols

_TOKEN = regex.compile(rf"{SEARCH_TERMS.pattern}|[^\s\p{{M}}\p{{C}}]", regex.VERSION1)
_QUOTES = str.maketrans(STRAIGHT_QUOTES)

Meaning = TypeVar("Meaning")


@dataclass(frozen=True)
class Words:
    text: str  # as sent
    plain: str  # without markup, ligatures and the like
    places: Sequence[tuple[int, int]]  # of each word in `plain`
    starts: Sequence[int]  # in `text`
    ends: Sequence[int]
    folded: Sequence[str]

    @classmethod
    def of(cls, text: str) -> Self:
        reading = read(text)
        plain = reading.text.translate(_QUOTES)
        places = [token.span() for token in _TOKEN.finditer(plain)]
        starts, ends = np.array(places, np.int32).reshape(-1, 2).T
        folded = [fold(plain[start:end]) for start, end in places]
        return cls(
            text,
            plain,
            places,
            reading.starts(starts).tolist(),
            reading.ends(ends).tolist(),
            folded,
        )

    def __len__(self) -> int:
        return len(self.places)

    def spelling(self, first: int, end: int) -> str:
        """The plain text of a run of words, with single spaces."""
        return " ".join(self.plain[self.places[first][0] : self.places[end - 1][1]].split())

    def covering(self, start: int, end: int) -> tuple[int, int]:
        """The run of words that touch these characters of the text. It may be empty."""
        first = bisect_right(self.ends, start)
        return first, max(first, bisect_left(self.starts, end))


def phrase_of(text: str) -> tuple[str, ...]:
    return tuple(Words.of(text).folded)


class PhraseTable(Generic[Meaning]):
    """Listed phrases, each with its meanings."""

    def __init__(self, entries: Iterable[tuple[Sequence[str], Meaning]]) -> None:
        self._meanings: dict[tuple[str, ...], list[Meaning]] = {}
        for phrase, meaning in entries:
            if 0 < len(phrase) <= LONGEST_PHRASE:
                known = self._meanings.setdefault(tuple(phrase), [])
                if meaning not in known:
                    known.append(meaning)
        self._openings = {phrase[0] for phrase in self._meanings}
        self._longest = max(map(len, self._meanings), default=0)

    def get(self, phrase: Sequence[str]) -> Sequence[Meaning]:
        return self._meanings.get(tuple(phrase), ())

    def find(self, words: Sequence[str]) -> Iterator[tuple[int, int, Sequence[Meaning]]]:
        """The first word, the end and the meanings of the longest phrases, from left to right."""
        done = 0
        for first, word in enumerate(words):
            if first < done or word not in self._openings:
                continue
            for end in range(min(first + self._longest, len(words)), first, -1):
                if meanings := self.get(words[first:end]):
                    yield first, end, meanings
                    done = end
                    break
