"""Text as arrays, cut into atoms: the pieces that no token boundary falls inside."""

import sys
from functools import cache
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Ints, code_points, kernel
from syntagma.text.graphemes import fold

# Kinds of character. Those up to DIGIT form runs; each of the next three is an atom by itself.
LOWER, UPPER, DIGIT, IDEOGRAPH, PUNCTUATION, PICTURE, SPACE, LINE_BREAK = range(8)

# What stands before an atom or token.
ATTACHED, SPACED, NEW_PARAGRAPH = range(3)

# Thai and Lao, Myanmar, Khmer, kana and Han: scripts that leave no spaces between words.
_UNSPACED = (
    (0x0E00, 0x0F00),
    (0x1000, 0x10A0),
    (0x1780, 0x1800),
    (0x3040, 0x3100),
    (0x3400, 0xA000),
    (0x20000, 0x40000),
)
_PICTURES = ((0x20E3, 0x20E4), (0x2300, 0x2400), (0x2600, 0x27C0), (0x1F000, 0x1FB00))


class Characters(NamedTuple):
    points: Ints  # [characters], lower-cased
    kinds: Ints  # [characters]


class Units(NamedTuple):
    """Atoms or tokens."""

    starts: Ints
    ends: Ints
    gaps: Ints


def characters(text: str) -> Characters:
    return Characters(*_look_up(code_points(text), _every_character()))


@kernel
def _look_up(points: Ints, table: Characters) -> tuple[Ints, Ints]:
    folded, kinds = np.empty(len(points), np.int32), np.empty(len(points), np.uint8)
    for position, point in enumerate(points):
        folded[position], kinds[position] = table.points[point], table.kinds[point]
    return folded, kinds


@cache
def _every_character() -> Characters:
    every = np.arange(sys.maxunicode + 1, dtype=np.uint32).view("U1")
    kinds = np.full(len(every), PUNCTUATION, np.uint8)
    kinds[np.strings.isalpha(every)] = LOWER
    kinds[np.strings.isupper(every)] = UPPER
    for first, end in _UNSPACED:
        kinds[first:end][kinds[first:end] == LOWER] = IDEOGRAPH
    for first, end in _PICTURES:
        kinds[first:end] = PICTURE
    kinds[np.strings.isdigit(every)] = DIGIT
    kinds[np.strings.isspace(every)] = SPACE
    kinds[code_points("\n\r\x85\u2028\u2029")] = LINE_BREAK
    folded = fold(every.tobytes().decode("utf-32-le", "surrogatepass"))
    return Characters(code_points(folded), kinds)


@kernel
def find_atoms(text: Characters, breaks_per_paragraph: int) -> tuple[Ints, Ints, Ints]:
    """Find runs of letters, runs of digits and single other characters, as the fields of `Units`.

    Fewer line breaks than end a paragraph count as a space, so wrapping a text changes nothing.
    """
    points, kinds = text
    size = len(kinds)
    starts, ends, gaps = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int8)
    count = position = 0
    gap, breaks = NEW_PARAGRAPH, 0
    while position < size:
        start, kind = position, kinds[position]
        position += 1
        if kind >= SPACE:
            is_crlf = points[start] == 13 and position < size and points[position] == 10
            if kind == LINE_BREAK and not is_crlf:
                breaks += 2 if points[start] == 0x2029 else 1
            gap = NEW_PARAGRAPH if breaks >= breaks_per_paragraph else max(gap, SPACED)
            continue
        while kind <= UPPER and position < size and kinds[position] <= UPPER:
            position += 1
        while kind == DIGIT and position < size and kinds[position] == DIGIT:
            position += 1
        starts[count], ends[count], gaps[count] = start, position, gap
        count += 1
        gap, breaks = ATTACHED, 0
    return starts[:count], ends[:count], gaps[:count]
