"""What rules and networks know of each atom or token: one row of integers."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from app.nlp.arrays import Ints, kernel
from app.nlp.text.ud.characters import DIGIT, NEW_PARAGRAPH, PUNCTUATION, Characters, Units
from app.nlp.text.ud.keys import KeyTable, find_row, finish, mix, span_key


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
    ABBREVIATION = 16
    # What the rules say of it.
    VOTE = 17
    # Its place in the stretch between two sentence-final marks. Tokens only.
    BEHIND = 18  # tokens since the stretch began
    AHEAD = 19
    CLAUSE_BEHIND = 20  # verbs and capitals in those tokens
    CLAUSE_AHEAD = 21
    OPENER = 22  # the stretch's first word
    CLOSER = 23
    NESTING = 24  # open brackets and quotes


COLUMNS = len(Column)
FIRST_LEXICON_COLUMN = int(Column.TAG)
LEXICON_COLUMNS = Column.VOTE - Column.TAG
_LONGEST_SHAPE = 8


class Lexicon(NamedTuple):
    table: KeyTable
    entries: Ints  # [words, LEXICON_COLUMNS]


@kernel
def describe(text: Characters, units: Units, lexicon: Lexicon) -> Ints:
    """Return [units, COLUMNS], filled as far as the lexicon's columns."""
    points, kinds = text
    table, entries = lexicon
    rows = np.zeros((len(units.starts), COLUMNS), np.int32)
    paragraph = 0
    for unit in range(len(rows)):
        start, end = units.starts[unit], units.ends[unit]
        paragraph += units.gaps[unit] == NEW_PARAGRAPH
        word = span_key(points, start, end)
        rows[unit, Column.WORD.value] = word
        for length in range(1, 4):
            rows[unit, length] = span_key(points, max(start, end - length), end)
        rows[unit, Column.FIRST.value] = points[start]
        rows[unit, Column.LAST.value] = points[end - 1]
        rows[unit, Column.KIND.value] = kinds[start]
        rows[unit, Column.SHAPE.value] = _shape(points, kinds, start, end)
        rows[unit, Column.LENGTH.value] = min(end - start, 6)
        rows[unit, Column.GAP.value] = units.gaps[unit]
        rows[unit, Column.PARAGRAPH.value] = paragraph
        entry = find_row(table, word)
        if entry >= 0:
            for column in range(LEXICON_COLUMNS):
                rows[unit, FIRST_LEXICON_COLUMN + column] = entries[entry, column]
    return rows


@kernel
def _shape(points: Ints, kinds: Ints, start: int, end: int) -> int:
    state, previous, repeats, symbols = 0, -1, 0, 0
    for position in range(start, end):
        kind = kinds[position]
        symbol = points[position] + PUNCTUATION if kind == PUNCTUATION else kind
        repeats = repeats + 1 if symbol == previous else 0
        previous = symbol
        if repeats < (4 if kind == DIGIT else 2) and symbols < _LONGEST_SHAPE:
            state = mix(state, symbol)
            symbols += 1
    return finish(state)
