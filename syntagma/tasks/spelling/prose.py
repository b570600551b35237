"""The words of a text that a careful speller may question, in the text's plain reading."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from syntagma.core.work import checked
from syntagma.text.prose_words import Word, find_words
from syntagma.text.typography import Reading

_CODE_LINE = re.compile(
    r"""^[ \t]*+(?=.{1,200}$)(?:
        (?:\$|>>>)[ ].*                                          # a prompt
      | [a-z][\w./-]*+(?:[ ][a-z][\w./-]*+){0,3}[ ]--?[a-zA-Z].*  # a command with an option
      | (?:\w++[ ]){0,2}[\w.\[\]]++[ ][-+*:]?=[ ].*               # an assignment
      | (?:from[ ][\w.]++[ ])?import[ ][\w.]++(?:,[ ]\w++)*+(?:[ ]as[ ]\w++)?\r?
      | .*(?:[{}]|\w\(.*[;:])\r?
    )$""",
    re.VERBOSE | re.MULTILINE,
)
_FENCED = re.compile(r"^~~~.*?(?:^~~~|\Z)", re.DOTALL | re.MULTILINE)
_CODE_TAG = re.compile(r"</?(?:code|pre|kbd|samp|tt|var)[\s>]", re.IGNORECASE)


def prose_words(text: str, reading: Reading) -> list[Word]:
    """Offsets are in `reading.text`. Code is left out, and so is a word that a tag cuts."""
    words = list(checked(find_words(reading.text)))
    spans = [
        match.span() for code in (_CODE_LINE, _FENCED) for match in code.finditer(reading.text)
    ]
    words = _outside(words, [(word.start, word.end) for word in words], spans) if spans else words
    if marked := list(_marked_up(text, reading)):
        words = _outside(
            words, [reading.span(word.start, word.end) for word in checked(words)], marked
        )
    return words


def _marked_up(text: str, reading: Reading) -> Iterator[tuple[int, int]]:
    """Spans as sent: each element of code, and each tag between letters, with those letters."""
    opened: int | None = None
    for start, end, _, tag in reading.edits:
        if tag is None:
            continue
        if _CODE_TAG.match(text, start):
            if not tag.is_closing:
                opened = start if opened is None else opened
            elif opened is not None:
                yield opened, end
                opened = None
        elif not tag.is_block:
            is_inside = text[start - 1 : start].isalpha() and text[end : end + 1].isalpha()
            yield start - is_inside, end + is_inside
    if opened is not None:
        yield opened, len(text)


def _outside(
    words: list[Word], places: list[tuple[int, int]], spans: list[tuple[int, int]]
) -> list[Word]:
    """The words whose places overlap none of the spans."""
    starts, ends = sorted(start for start, _ in spans), sorted(end for _, end in spans)
    return [
        word
        for word, (start, end) in zip(words, places, strict=True)
        if bisect_left(starts, end) == bisect_right(ends, start)
    ]
