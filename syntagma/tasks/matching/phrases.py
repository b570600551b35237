"""Finds listed phrases by their characters, so that no entry needs tokenizing."""

import re
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Generic, TypeVar

from syntagma.core.work import checked
from syntagma.tasks.matching.attributes import Sentence
from syntagma.text.normalize import fold, normalize
from syntagma.text.typography import may_differ, plain

MAX_PHRASE_CHARS = 300

_MAX_SPELLINGS = 16  # of one run of words, each as itself or its lemma
_OPTIONAL_SPACE = re.compile(r" (?![^\W_])|(?<![^\W_]) ")

Value = TypeVar("Value", bound=Hashable)


class WordComparison(StrEnum):
    LOWER = "lower"
    TEXT = "text"
    LEMMA = "lemma"


def phrase_key(phrase: str, comparison: WordComparison) -> str:
    """A space counts only between letters or digits, so "A / B" is "A/B"."""
    read = plain(phrase) if may_differ(phrase) else phrase
    cased = normalize(read) if comparison is WordComparison.TEXT else fold(read)
    return _OPTIONAL_SPACE.sub("", " ".join(cased.split()))


class Phrases(Generic[Value]):
    """A sorted list does the work of a trie, in less memory and with nothing to build."""

    def __init__(self, entries: Iterable[tuple[str, Value]], comparison: WordComparison) -> None:
        self._comparison = comparison
        self._values: dict[str, list[Value]] = {}
        for phrase, value in entries:
            self._values.setdefault(phrase_key(phrase, comparison), []).append(value)
        for values in self._values.values():
            if len(values) > 1:
                values[:] = dict.fromkeys(values)  # keeps the first of those that are equal
        self._keys = sorted(self._values)

    def find(self, sentence: Sentence) -> Iterator[tuple[int, int, Value]]:
        """The first word, the end and the value of every occurrence, by first word."""
        spellings = self._spellings(sentence)
        for first in checked(range(len(spellings))):
            starts = [""]
            for last in range(first, len(spellings)):
                longer = (
                    _joined(start, word, sentence.spaced[last])
                    for start in starts
                    for word in spellings[last]
                )
                starts = list(filter(self._starts_a_key, longer))[:_MAX_SPELLINGS]
                if not starts:
                    break
                for key in starts:
                    yield from ((first, last + 1, value) for value in self._values.get(key, ()))

    def _spellings(self, sentence: Sentence) -> Sequence[Iterable[str]]:
        if self._comparison is WordComparison.LEMMA:
            return list(map(dict.fromkeys, zip(sentence.folded, sentence.lemmas, strict=True)))
        return sentence.column(self._comparison)

    def _starts_a_key(self, start: str) -> bool:
        place = bisect_left(self._keys, start)
        return bool(start) and place < len(self._keys) and self._keys[place].startswith(start)


def _joined(start: str, word: str, is_spaced: bool) -> str:
    if is_spaced and start[-1:].isalnum() and word[:1].isalnum():
        return f"{start} {word}"
    return start + word
