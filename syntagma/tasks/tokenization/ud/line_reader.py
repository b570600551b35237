"""Reads a text's layout with the tokenizer's lexicon, and marks the atoms that it settles."""

from collections.abc import Iterable

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.numeric.key_table import KeyIndex
from syntagma.tasks.tokenization.ud.characters import NEW_PARAGRAPH, Units
from syntagma.tasks.tokenization.ud.columns import (
    FIRST_LEXICON_COLUMN,
    LEXICON_COLUMNS,
    Column,
    Lexicon,
)
from syntagma.tasks.tokenization.ud.keys import string_key
from syntagma.tasks.tokenization.ud.languages.language import Abbreviation
from syntagma.text.graphemes import fold
from syntagma.text.layout import Usage, find_layout
from syntagma.text.word_cache import WordCache

_REMEMBERED_WORDS = 20_000
_LEADING = (Abbreviation.TITLE, Abbreviation.CONNECTIVE, Abbreviation.NUMBERING)
# Steps of the lexicon's shares.
_MOSTLY_OPENS = 5
_SELDOM_CAPITAL = (1, 2)
_MOSTLY_VERB = 2


class LineReader:
    def __init__(self, lexicon: Lexicon, leading_words: Iterable[str]) -> None:
        self._leading_words = frozenset(leading_words)
        self._entries = lexicon.entries
        self._index = KeyIndex(lexicon.table.keys[:-1])
        self._usage = WordCache(self._look_up, _REMEMBERED_WORDS).__getitem__

    def mark(self, string: str, atoms: Units) -> Ints | None:
        """Open a paragraph at each meant line break. Return the atoms that begin no sentence."""
        breaks, holds = find_layout(string, self._usage)
        if not (breaks or holds):
            return None
        atoms.gaps[atoms.starts.searchsorted(breaks)] = NEW_PARAGRAPH
        spans = atoms.starts.searchsorted(np.reshape(holds, (-1, 2)) + np.array([0, 1])).tolist()
        return np.array([atom for first, end in spans for atom in range(first, end)], np.int64)

    def _look_up(self, word: str) -> Usage:
        [row] = self._index.find(np.array([string_key(fold(word))], np.int32))
        values = self._entries[row].tolist() if row >= 0 else [0] * LEXICON_COLUMNS
        entry = dict(enumerate(values, FIRST_LEXICON_COLUMN))
        is_abbreviated = word.endswith(".") and entry[Column.ABBREVIATION] in _LEADING
        return Usage(
            leads_on=is_abbreviated or fold(word) in self._leading_words,
            opens=entry[Column.OPENS] >= _MOSTLY_OPENS,
            is_mostly_small=entry[Column.CASING] in _SELDOM_CAPITAL,
            is_verb=entry[Column.VERB] == _MOSTLY_VERB,
        )
