"""Lists of known names, and where they occur in a sentence. Saved models depend on the hashing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Self
from zlib import crc32

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.key_table import KeyIndex
from syntagma.text.normalize import normalize

MAX_LISTS = 16
LONGEST_NAME = 6  # words
PLACES = 4  # a word is a whole name, or its first, an inner or its last word

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_KEPT_BITS = np.uint64(2**64 - 2**24)  # enough to tell names apart, and they compress well


class Gazetteer:
    """Matches whole words, whatever their case."""

    def __init__(self, keys: Array, memberships: Array, lists: int) -> None:
        self._index = KeyIndex(keys)
        self._memberships = memberships  # uint16 [names]: a bit for each list
        self.lists = lists

    @classmethod
    def of(cls, names: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Self:
        """From the words of each name, and the lists that it is on."""
        usable = [(words, lists) for words, lists in names if 0 < len(words) <= LONGEST_NAME]
        labels = sorted({label for _, lists in usable for label in lists})
        if not 0 < len(labels) <= MAX_LISTS:
            raise InvalidInputError(
                f"params.names: the names of up to {LONGEST_NAME} words have {len(labels):,} "
                f"labels. Give them from 1 to {MAX_LISTS}."
            )
        memberships = defaultdict[int, int](int)
        for words, lists in usable:
            key = int(_run_keys(_hashes(map(normalize, words)))[0, len(words) - 1])
            for label in lists:
                memberships[key] |= 1 << labels.index(label)
        keys = sorted(memberships)
        bits = np.array([memberships[key] for key in keys], np.uint16)
        return cls(np.array(keys, np.uint64), bits, len(labels))

    @classmethod
    def load(cls, artifact: Artifact, lists: int) -> Self:
        keys = artifact.array("name_keys", np.uint64, (None,))
        bits = artifact.array("name_lists", np.uint16, (len(keys),), within=range(1 << lists))
        return cls(keys, bits, lists)

    def arrays(self) -> dict[str, Array]:
        return {"name_keys": self._index.keys, "name_lists": self._memberships}

    def marks(self, spellings: Sequence[str], ids: Ints, bounds: Ints) -> Array:
        """For each word, uint64 with the bit `place * lists + list` set for each name it is in."""
        rows = self._index.find(_run_keys(_hashes(spellings)[ids]))
        return _marks(rows, self._memberships, self.lists, bounds)

    def flags(self, marks: Array) -> Array:
        """The same, as uint8 [words, PLACES * lists]."""
        octets = marks.astype("<u8", copy=False).view(np.uint8).reshape(-1, 8)
        return np.unpackbits(octets, axis=1, count=PLACES * self.lists, bitorder="little")


def _hashes(words: Iterable[str]) -> Array:
    return np.array([crc32(word.lower().encode(errors="replace")) for word in words], np.uint64)


@kernel
def _run_keys(hashes: Array) -> Array:
    """The key of the run of each length from each word: uint64 [words, LONGEST_NAME]."""
    keys = np.zeros((len(hashes), LONGEST_NAME), np.uint64)
    for first in range(len(hashes)):
        key = _MIXER
        for more in range(min(LONGEST_NAME, len(hashes) - first)):
            key = (key ^ hashes[first + more]) * _MIXER
            keys[first, more] = key & _KEPT_BITS
    return keys


@kernel
def _marks(rows: Ints, memberships: Array, lists: int, bounds: Ints) -> Array:
    marks = np.zeros(len(rows), np.uint64)
    for sentence in range(len(bounds) - 1):
        end = bounds[sentence + 1]
        for first in range(bounds[sentence], end):
            for last in range(first, min(first + LONGEST_NAME, end)):
                row = rows[first, last - first]
                if row < 0:
                    continue
                for word in range(first, last + 1):
                    place = 0 if first == last else 1 + (word > first) + (word == last)
                    marks[word] |= np.uint64(memberships[row]) << np.uint64(place * lists)
    return marks
