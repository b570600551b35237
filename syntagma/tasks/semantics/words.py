"""Splits questions, names and a grammar's words alike, so that they match however typed."""

from itertools import islice
from typing import NamedTuple

import regex

from syntagma.tasks.semantics.logic.reading import read_number
from syntagma.text.normalize import fold

_NUMBER = r"(?:(?<![\w-])-)?(?:[0-9]{1,3}(?:,[0-9]{3}){1,6}|[0-9]{1,30})(?:\.[0-9]{1,30})?"
# Other punctuation is left out. These signs tell "C" from "C++" and "C#", and "5" from "5%".
_WORD = regex.compile(
    rf"{_NUMBER}(?!\w)|[\p{{L}}\p{{N}}][\p{{L}}\p{{N}}\p{{M}}]*|[\p{{Sm}}\p{{Sc}}#%&]"
)
_WHOLE_NUMBER = regex.compile(_NUMBER)


class Word(NamedTuple):
    form: str  # case-folded
    start: int
    end: int


def split_words(text: str, most: int | None = None) -> list[Word]:
    return [Word(fold(match[0]), *match.span()) for match in islice(_WORD.finditer(text), most)]


def forms_of(text: str) -> tuple[str, ...]:
    return tuple(word.form for word in split_words(text))


def number_in(form: str) -> int | float | None:
    return read_number(form.replace(",", "")) if _WHOLE_NUMBER.fullmatch(form) else None
