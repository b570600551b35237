"""Finds the words of a text that are worth checking, and leaves addresses, numbers and code be."""

from collections.abc import Iterator
from typing import NamedTuple

import regex

from syntagma.text.normalize import normalize

MAX_WORD_LENGTH = 30

_CODE_OR_CHUNK = regex.compile(r"```.*?(?:```|\Z)|`[^`\n]*+`|[^\s`—–…]++", regex.DOTALL)
_WORD = r"(?>\p{L}[\p{L}\p{M}]*+(?:['’]\p{L}[\p{L}\p{M}]*+)*+)"
# Words joined by dashes, between punctuation or emoji. Any digit, slash, inner dot, @, #, _ or
# leading dash makes the chunk something else.
_PROSE = regex.compile(
    rf"""[(\["'“‘«¿¡*]*+(?P<word>{_WORD})(?:(?:--?|,|\.\.\.)(?P<word>{_WORD}))*+"""
    r"""[)\]"'”’».,;:!?*\-\p{So}\p{Sk}\p{Mn}\p{Cf}]*+"""
)
_CLITIC = regex.compile(r"['’](?:s|m|d|ll|re|ve)$", regex.IGNORECASE)
# Matched backwards. The stop after a title or an initial, as in "Dr." or "J.", ends no sentence.
_SENTENCE_OPENING = regex.compile(
    r"""(?r)(?:^|[!?\n]|(?<!\b\p{Lu}\p{Ll}{0,3})\.)[\s()\[\]"'“”‘’*]{0,8}"""
)


class Word(NamedTuple):
    text: str
    start: int
    end: int
    in_compound: bool

    @property
    def form(self) -> str:
        """As the dictionary would list it."""
        return dictionary_form(self.text)


def dictionary_form(word: str) -> str:
    return normalize(word).lower()


def find_words(text: str) -> Iterator[Word]:
    """Every word of prose, without an ending such as 's or 'll."""
    for chunk in _CODE_OR_CHUNK.finditer(text):
        written = chunk[0]
        if written.isalpha():
            spans = [chunk.span()]
        elif prose := _PROSE.fullmatch(text, *chunk.span()):
            spans = prose.spans("word")
        else:
            continue
        for start, end in spans:
            word = text[start:end] if written.isalpha() else _CLITIC.sub("", text[start:end])
            if len(word) <= MAX_WORD_LENGTH and (word[1:] == word[1:].lower() or word.isupper()):
                yield Word(word, start, start + len(word), len(spans) > 1 and "-" in written)


def opens_sentence(word: Word, text: str) -> bool:
    return _SENTENCE_OPENING.match(text, 0, word.start) is not None


def written_like(form: str, typed: str) -> str:
    """A suggestion in the case of the typed word, and with its kind of apostrophe."""
    form = form.replace("'", "’") if "’" in typed else form
    if typed.isupper() and len(typed) > 1:
        return form.upper()
    return form[0].upper() + form[1:] if typed[0].isupper() else form
