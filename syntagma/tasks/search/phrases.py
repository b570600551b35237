"""A table of words that stand together: each two neighbours, and each code however it is spaced.

There are too many to keep as strings. Each occurrence is one 64-bit cell, holding 44 bits of its
hash, its field and its row, so the table is built and merged by sorting integers.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.numeric.ragged import read_only
from syntagma.tasks.search.postings import MAX_ROWS, Keys

PAIR, CODE = b"p", b"c"  # the first byte of what is hashed
WORD_END, PHRASE_END = b" ", b"\n"

MAX_FIELDS = 16
MOST_CODE_WORDS = 8

_LONGEST_CODE = 24  # bytes
_SHORTEST_NUMBER = 5  # digits alone are a code only from this length: "10 12" is not 1012
_FEWEST_JOINED_DIGITS = 4  # "1/2 inch" is not "12 inch"
_PLACES = MAX_FIELDS * MAX_ROWS
_SEED, _PRIME, _MIXER = map(np.uint64, (0xCBF29CE484222325, 0x100000001B3, 0x9E3779B97F4A7C15))
_HASH_BITS = np.uint64(2**64 - _PLACES)
_PAIR, _CODE, _WORD_END, _PHRASE_END, _ZERO, _NINE = PAIR + CODE + WORD_END + PHRASE_END + b"09"


def code_spelling(spelling: bytes) -> bytes:
    """A long number loses its dots, as in 302.758.61. A short one needs them: 1.5 is not 15."""
    digits = spelling.replace(b".", b"")
    return digits if len(digits) > _SHORTEST_NUMBER else spelling


def code_of(spellings: Sequence[bytes]) -> bytes | None:
    """What these neighbouring words spell, if that is a code."""
    joined = b"".join(map(code_spelling, spellings))
    digits = len(joined) - len(joined.translate(None, b"0123456789"))
    joins_numbers = any((one[-1:] + other[:1]).isdigit() for one, other in pairwise(spellings))
    is_code = _is_code(len(spellings), len(joined), digits, joins_numbers)
    return joined if is_code else None


def build_cells(stems: Sequence[bytes], spellings: Sequence[bytes], fields: int) -> Ints:
    """Each list has the fields of one row after another. Words and phrases have their endings."""
    found = [
        find(keys.content, keys.starts, fields)
        for find, keys in ((_pairs, Keys.of(stems)), (_codes, Keys.of(spellings)))
    ]
    return _sorted(found)


def merge_cells(tables: Sequence[Ints], new_rows: Sequence[Ints]) -> Ints:
    return _sorted([_renumbered(*own) for own in zip(tables, new_rows, strict=True)])


def _sorted(parts: Sequence[Ints]) -> Ints:
    cells = np.concatenate(parts)
    cells.sort()
    return read_only(cells)


@kernel
def _is_code(words: int, length: int, digits: int, joins_numbers: bool) -> bool:
    if words > MOST_CODE_WORDS or length > _LONGEST_CODE or not digits:
        return False
    if words == 1 or digits == length:
        return digits == length and digits >= _SHORTEST_NUMBER
    return digits >= _FEWEST_JOINED_DIGITS or not joins_numbers


@kernel
def _step(state: np.uint64, byte: int) -> np.uint64:
    """FNV-1a."""
    return (state ^ np.uint64(byte)) * _PRIME


@kernel
def _extend(state: np.uint64, content: Ints, start: int, end: int) -> np.uint64:
    for place in range(start, end):
        state = _step(state, content[place])
    return state


@kernel
def _cell(state: np.uint64, text: int, fields: int) -> np.uint64:
    """The product carries the last bytes, which FNV leaves in the low bits, into the high ones."""
    return state * _MIXER & _HASH_BITS | np.uint64(text % fields * MAX_ROWS + text // fields)


@kernel
def find_cells(cells: Ints, content: Ints, start: int, end: int) -> tuple[int, int]:
    """The stretch of cells for the pair or code that is written at `content[start:end]`."""
    lowest = _cell(_extend(_SEED, content, start, end), 0, 1)
    # Hashes are spread evenly, so the place can be guessed to within a few cache lines.
    low = high = min(int(lowest / 2.0**64 * len(cells)), len(cells))
    reach = 32
    while low > 0 and cells[low - 1] >= lowest:
        low, high, reach = max(low - reach, 0), low, 4 * reach
    while high < len(cells) and cells[high] < lowest:
        low, high, reach = high, min(high + reach, len(cells)), 4 * reach
    first = last = low + int(np.searchsorted(cells[low:high], lowest))
    while last < len(cells) and cells[last] & _HASH_BITS == lowest:
        last += 1
    return first, last


@kernel
def _pairs(content: Ints, starts: Ints, fields: int) -> Array:
    cells, count = np.empty(np.count_nonzero(content == _WORD_END), np.uint64), 0
    for text in range(len(starts) - 1):
        previous, start = -1, starts[text]
        for place in range(starts[text], starts[text + 1]):
            if content[place] == _WORD_END:
                if previous >= 0:
                    state = _extend(_step(_SEED, _PAIR), content, previous, place)
                    cells[count] = _cell(state, text, fields)
                    count += 1
                previous, start = start, place + 1
            elif content[place] == _PHRASE_END:
                previous, start = -1, place + 1
    return cells[:count]


@kernel
def _codes(content: Ints, starts: Ints, fields: int) -> Array:
    """Every run of words for which `code_of` gives a code."""
    cells = []
    for text in range(len(starts) - 1):
        for start in range(starts[text], starts[text + 1]):
            if start > starts[text] and content[start - 1] not in (_WORD_END, _PHRASE_END):
                continue
            state, words, length, digits = _step(_SEED, _CODE), 0, 0, 0
            after_digit = after_number = joins_numbers = False
            for byte in content[start : starts[text + 1]]:
                if byte == _PHRASE_END or words == MOST_CODE_WORDS or length > _LONGEST_CODE:
                    break
                if byte == _WORD_END:
                    words, after_number = words + 1, after_digit
                    if _is_code(words, length, digits, joins_numbers):
                        cells.append(_cell(state, text, fields))
                else:
                    after_digit = (byte >= _ZERO) & (byte <= _NINE)
                    joins_numbers, after_number = joins_numbers | after_number & after_digit, False
                    state, length, digits = _step(state, byte), length + 1, digits + after_digit
    return np.array(cells, np.uint64)


@kernel
def _renumbered(cells: Ints, new_rows: Ints) -> Array:
    kept, count = np.empty(len(cells), np.uint64), 0
    for cell in cells:
        row = cell % np.uint64(MAX_ROWS)
        if new_rows[row] >= 0:
            kept[count] = cell - row + np.uint64(new_rows[row])
            count += 1
    return kept[:count]
