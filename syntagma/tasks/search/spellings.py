"""Finds the words of a segment that are a slip or two away from a typed word.

A scan compares lengths and sets of letters, and the few words that pass are measured exactly.
"""

import numpy as np
from rapidfuzz.distance import OSA

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.tasks.search.postings import Keys, Postings, prefix_bounds

_ENDING = 2  # bytes of a key after its word
_CONTINUATION = 0b10  # the top bits of every byte of a UTF-8 character but its first


class Spellings:
    def __init__(self, terms: Postings, kind: bytes) -> None:
        first, end = terms.find_keys(prefix_bounds(kind))
        self._content = terms.keys.content
        self._starts = terms.keys.starts[first : end + 1]
        self._lengths, self._letters = _outlines(self._content, self._starts)

    def near(self, word: str, slips: int) -> dict[str, int]:
        """Each word within that many insertions, deletions, substitutions or swaps, at most 2."""
        key = Keys.of([b" " + word.encode() + bytes(_ENDING)])
        (length,), (letters,) = _outlines(key.content, key.starts)
        alike = _alike(self._lengths, self._letters, length, letters, slips)
        written = _words(self._content, self._starts, alike).tobytes().decode().split()
        return {
            other: distance
            for other in written
            if (distance := OSA.distance(word, other, score_cutoff=slips)) <= slips
            and not other[0].isdigit()
        }


@kernel
def _outlines(content: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """Each word's length in characters, and a bit for the last byte of each character."""
    lengths, letters = np.zeros(len(starts) - 1, np.int32), np.zeros(len(starts) - 1, np.int32)
    for word in range(len(lengths)):
        for place in range(starts[word] + 1, starts[word + 1] - _ENDING):
            if content[place + 1] >> 6 != _CONTINUATION:
                lengths[word] += 1
                letters[word] |= 1 << content[place] % 31
    return lengths, letters


@kernel
def _alike(lengths: Ints, letters: Ints, length: int, typed: int, slips: int) -> Ints:
    """A slip changes the length by one at most, and adds and removes at most one letter."""
    passes = np.empty(len(lengths), np.bool_)
    for word in range(len(lengths)):
        added, removed = letters[word] & ~typed, typed & ~letters[word]
        added, removed = added & (added - 1), removed & (removed - 1)  # each loses one bit
        if slips > 1:
            added, removed = added & (added - 1), removed & (removed - 1)
        passes[word] = ((added | removed) == 0) & (abs(lengths[word] - length) <= slips)
    return np.flatnonzero(passes)


@kernel
def _words(content: Ints, starts: Ints, chosen: Ints) -> Array:
    """With spaces between them."""
    joined, filled = np.full((starts[chosen + 1] - starts[chosen]).sum(), ord(" "), np.uint8), 0
    for word in chosen:
        own = content[starts[word] + 1 : starts[word + 1] - _ENDING]
        joined[filled : filled + len(own)] = own
        filled += len(own) + 1
    return joined
