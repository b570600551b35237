"""Splits text into the words, numerals and marks that rules match. Stored models depend on it."""

import re
from itertools import accumulate
from typing import NamedTuple

BREAK = "\x00"  # rules know it as <break>

_WORD = r"[^\W\d_¼-¾⅐-⅞]++"
_NUMERAL = (
    r"\d++(?:(?:-\d++){2,}+|(?:[.,:/\u00a0\u202f\u2009]\d++|'\d{3}(?!\d))*+)|(?<![\w.])\.\d++"
)
_SPACED = r"(?<![\d.,] )[1-9]\d{0,2}(?: \d{3}(?!\d)){1,5}+"
# Elsewhere "3 100" is more often two numbers, so a space groups digits only where that is clear.
_CLEARLY_SPACED = rf"{_SPACED}(?:,\d\d(?!\d)|(?<=000)|(?= ?(?:€|zł|kr\b|EUR\b)))"
_TOKEN = re.compile(rf"({_WORD}|{_CLEARLY_SPACED}|{_NUMERAL}|\S)")
_TOKEN_WITH_SPACES = re.compile(rf"({_WORD}|{_SPACED}(?:[.,]\d++)?|{_NUMERAL}|\S)")

_SAME_MARKS = {"’": "'", "′": "'", "”": '"', "″": '"', "–": "-", "‑": "-", "‐": "-", "\t": BREAK}
_MINUS = re.compile(r"-(?<![^\s\x00(\[=:$€£]-)(?<!:\d\d -)(?=[$€£]?\.?\d)")
_FIXED_SPACE = re.compile(r"[\u00a0\u202f\u2009](?!(?<=\d.)(?<!\d{4}.)\d{3}(?!\d))")
_LINE_END = re.compile(r"\n(?=[ \r]{0,80}+(.{0,24}))")
_NEW_ITEM = re.compile(r"$|[-*•]|\d\d?[.)] |[A-Z][\w ]{0,20}:(?!\d)")
_WRAPPED_LINE = 45  # characters; shorter lines were ended on purpose


class Tokens(NamedTuple):
    words: list[str]  # with a break at each end, so that rules can see the edges of the text
    bounds: list[int]  # the start and end of each token in turn

    def span(self, first: int, end: int) -> tuple[int, int]:
        return self.bounds[2 * first], self.bounds[2 * end - 1]

    def is_joined(self, index: int) -> bool:
        """Whether this token follows another with no space between them."""
        bounds = self.bounds
        return 0 < index < len(self.words) and bounds[2 * index - 1] == bounds[2 * index]


def split_literal(text: str) -> list[str]:
    return _TOKEN.findall(_with_plain_marks(text))


def tokenize(text: str, *, spaces_group_digits: bool = False) -> Tokens:
    text = _MINUS.sub("−", _with_plain_marks(text))
    if "\n" in text:
        text = _LINE_END.sub(_line_end, text)
    pieces = (_TOKEN_WITH_SPACES if spaces_group_digits else _TOKEN).split(text)
    bounds = [0, 0, *accumulate(map(len, pieces)), len(text)]
    return Tokens([BREAK, *pieces[1::2], BREAK], bounds)


def _with_plain_marks(text: str) -> str:
    for mark, plain in _SAME_MARKS.items():
        text = text.replace(mark, plain)
    return text if text.isascii() else _FIXED_SPACE.sub(" ", text)


def _line_end(match: re.Match[str]) -> str:
    """A space where prose was wrapped, and a break after a paragraph, a row or an item."""
    following = match[1]
    if _NEW_ITEM.match(following):
        return BREAK
    before = match.string[max(match.start() - _WRAPPED_LINE, 0) : match.start()]
    last = before.rstrip()[-1:]
    is_full = len(before) == _WRAPPED_LINE and "\n" not in before
    return " " if is_full or following[0].islower() or last.isalpha() or last == "," else BREAK
