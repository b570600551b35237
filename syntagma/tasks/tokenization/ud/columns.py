"""What rules and networks know of each atom or token: one row of integers."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.numeric.key_table import KeyTable, find_row
from syntagma.tasks.tokenization.ud.characters import (
    DIGIT,
    NEW_PARAGRAPH,
    PUNCTUATION,
    Characters,
    Units,
)
from syntagma.tasks.tokenization.ud.keys import finish, mix


class Column(IntEnum):
    # Keys of the lower-cased unit and of its last characters.
    WORD = 0
    SUFFIX1 = 1
    SUFFIX2 = 2
    SUFFIX3 = 3
    # Its look.
    FIRST = 4  # code point
    LAST = 5
    KIND = 6  # of the first character
    SHAPE = 7  # "Anna" is Xxx, "12:30" is dd:dd
    LENGTH = 8
    GAP = 9
    PARAGRAPH = 10
    # Its entry in the lexicon, or zeros.
    TAG = 11  # its commonest part of speech
    TAGS = 12  # all its common ones
    VERB = 13  # 1 if it can be a finite verb, 2 if it mostly is
    CASING = 14  # how often it has a capital inside a sentence
    OPENS = 15  # how often a capital on it marks the start of a sentence
    NEVER_LAST = 16  # 1 for a common word that ends no sentence, such as "the"
    ABBREVIATION = 17
    # What the rules say of it, and what was then decided.
    VOTE = 18
    DECISION = 19
    # Its place in the stretch between two sentence-final marks. Tokens only.
    BEHIND = 20  # tokens since the stretch began
    AHEAD = 21
    CLAUSE_BEHIND = 22  # verbs and capitals in those tokens
    CLAUSE_AHEAD = 23
    OPENER = 24  # the stretch's first word
    CLOSER = 25
    EDGE = 26  # whether the stretch is first, or last, in its paragraph
    NESTING = 27  # open brackets and quotes
    # A firm vote on whether it begins a sentence, from the layout or a language's rule; or zero.
    RULING = 28


COLUMNS = len(Column)
FIRST_LEXICON_COLUMN = int(Column.TAG)
LEXICON_COLUMNS = Column.VOTE - Column.TAG
_LONGEST_SHAPE = 8


class Lexicon(NamedTuple):
    table: KeyTable
    entries: Ints  # [words, LEXICON_COLUMNS]


def describe_atoms(text: Characters, atoms: Units, lexicon: Lexicon) -> Ints:
    """Return [atoms, COLUMNS], filled as far as the lexicon's columns."""
    rows = np.zeros((len(atoms.starts), COLUMNS), np.int32)
    _fill(rows, np.arange(len(rows)), text, atoms, lexicon)
    return rows


def join_atoms(
    text: Characters, atoms: Units, rows: Ints, begins_token: Array, lexicon: Lexicon
) -> tuple[Units, Ints]:
    """Return the tokens and their rows, which overwrite the atoms'."""
    firsts = begins_token.nonzero()[0]
    ends = np.concatenate((atoms.ends[firsts[1:] - 1], atoms.ends[-1:]))
    tokens = Units(atoms.starts[firsts], ends, atoms.gaps[firsts])
    _move_up(rows, firsts)
    # Most tokens are one atom, whose row is right as it is.
    _fill(rows, (ends != atoms.ends[firsts]).nonzero()[0], text, tokens, lexicon)
    return tokens, rows[: len(firsts)]


@kernel
def _move_up(rows: Ints, kept: Ints) -> None:
    for target, source in enumerate(kept):
        for column in range(COLUMNS):
            rows[target, column] = rows[source, column]


@kernel
def _fill(rows: Ints, chosen: Ints, text: Characters, units: Units, lexicon: Lexicon) -> None:
    points, kinds = text
    table, entries = lexicon
    paragraphs = np.cumsum(units.gaps == NEW_PARAGRAPH)
    for unit in chosen:
        start, end = units.starts[unit], units.ends[unit]
        word, shape = _word_and_shape(points, kinds, start, end)
        rows[unit, Column.WORD.value] = word
        for length in range(1, 4):
            suffix = 0
            for back in range(length, 0, -1):
                suffix = mix(suffix, points[max(end - back, 0)])
            rows[unit, length] = finish(suffix) if end - start > length else word
        rows[unit, Column.FIRST.value] = points[start]
        rows[unit, Column.LAST.value] = points[end - 1]
        rows[unit, Column.KIND.value] = kinds[start]
        rows[unit, Column.SHAPE.value] = shape
        rows[unit, Column.LENGTH.value] = min(end - start, 6)
        rows[unit, Column.GAP.value] = units.gaps[unit]
        rows[unit, Column.PARAGRAPH.value] = paragraphs[unit]
        entry = find_row(table, word)
        for column in range(LEXICON_COLUMNS):
            rows[unit, FIRST_LEXICON_COLUMN + column] = entries[entry, column] if entry >= 0 else 0


@kernel
def _word_and_shape(points: Ints, kinds: Ints, start: int, end: int) -> tuple[int, int]:
    """Both keys from one loop with no branch in it, since this runs for every character."""
    word = shape = repeats = symbols = 0
    previous = -1
    for position in range(start, end):
        point, kind = points[position], kinds[position]
        word = mix(word, point)
        symbol = kind + (kind == PUNCTUATION) * point
        repeats = (repeats + 1) * (symbol == previous)
        previous = symbol
        is_shown = (repeats < 2 + 2 * (kind == DIGIT)) & (symbols < _LONGEST_SHAPE)
        shape += is_shown * (mix(shape, symbol) - shape)
        symbols += is_shown
    return finish(word), finish(shape)
