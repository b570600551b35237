"""Tells plainly English text at a glance, so that most text never reaches an identifier."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from syntagma.core.arrays import Array, Ints, code_points, kernel
from syntagma.numeric.key_table import KeyTable, find_row, key_table
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.language.postings import FIRST_STATE, key_of, mixed, string_keys

WORDS_FILE = "english.txt"
FEWEST_WORDS = 3  # a shorter text is never clearly in any language
LEAD = 4  # English words, less unknown ones, that settle it
GLANCE = 200  # characters


def doubtful(texts: Sequence[str]) -> list[int]:
    """The indexes of the texts that may be in another language."""
    found: list[int] = _doubtful(code_points("".join(texts)), offsets_of(texts), *_table()).tolist()
    return found


def word_votes() -> dict[str, int]:
    """1 for a word that is mainly English, and 0 for one that other languages use as much."""
    text = files(__package__).joinpath(WORDS_FILE).read_text(encoding="utf-8")
    _credit, english, shared = text.split("\n\n")
    return dict.fromkeys(english.split(), 1) | dict.fromkeys(shared.split(), 0)


@cache
def _table() -> tuple[Array, Ints, int, Array]:
    votes = word_votes()
    keys, firsts = np.unique(string_keys(list(votes)), return_index=True)
    return *key_table(keys), np.array(list(votes.values()), np.int8)[firsts]


@kernel
def _doubtful(codes: Ints, bounds: Ints, keys: Array, rows: Ints, shift: int, votes: Array) -> Ints:
    table, found, count = KeyTable(keys, rows, shift), np.empty(len(bounds), np.int64), 0
    for text in range(len(bounds) - 1):
        first, end = bounds[text], bounds[text + 1]
        # A long text must look English in its middle too, as a heading or a quotation may mislead.
        for start in range(first, end, max(2 * GLANCE, (end - first + 1) // 2)):
            glance = codes[start : min(start + GLANCE, end)]
            if not _looks_english(glance, table, votes):
                found[count] = text
                count += 1
                break
    return found[:count]


@kernel
def _looks_english(codes: Ints, table: KeyTable, votes: Array) -> bool:
    english = foreign = words = length = accented = 0
    state = FIRST_STATE
    for place in range(len(codes) + 1):
        code = codes[place] if place < len(codes) else 0
        is_other_letter = 0xC0 <= code < 0x2000 or 0x3040 <= code < 0xD800
        if is_other_letter or ord("a") <= code | 32 <= ord("z"):
            state = mixed(state, code | 32)
            length += 1
            accented += is_other_letter
        elif length:
            row = find_row(table, key_of(state))
            if accented:
                foreign += 1 + accented // 2  # many scripts put no spaces between words
            elif row >= 0:
                english += votes[row]
            elif not _is_name(codes, place - length, place):
                foreign += 1
            if english - foreign >= LEAD:
                return True
            words += 1 + accented // 2
            state, length, accented = FIRST_STATE, 0, 0
    return english >= foreign or words < FEWEST_WORDS


@kernel
def _is_name(codes: Ints, first: int, end: int) -> bool:
    """Whether a word is capitalised, an acronym, a handle, a hashtag or part of an address."""
    before = codes[first - 1] if first else 0
    is_capitalised = codes[first] < ord("a") and (codes[end - 1] >= ord("a") or end - first <= 4)
    return bool(is_capitalised or before in (ord("@"), ord("#"), ord(".")))
