"""Finds hashed keys in an ascending array. Keys spread evenly, so top bits say where to look."""

from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.ragged import read_only, starts_of

KEY_BITS = 31  # of keys in any type but uint64, which uses all 64

_MOST_BUCKET_BITS = 21
_CROWDED = 256  # keys in one bucket, which chance never gives but an imported model may


class KeyTable(NamedTuple):
    """The form in which kernels search."""

    keys: Array  # [rows + 1], ascending, and then the greatest value, which ends every scan
    buckets: Ints  # the first row of each value of a key's top bits
    shift: int

    @property
    def rows(self) -> int:
        return len(self.keys) - 1


def key_table(keys: Array) -> KeyTable:
    if (keys[1:] <= keys[:-1]).any():
        raise InvalidArtifactError("The model's keys are not in ascending order.")
    width, dtype = (64, np.uint64) if keys.dtype == np.uint64 else (KEY_BITS, np.uint32)
    bits = min((2 * len(keys) + 1).bit_length(), _MOST_BUCKET_BITS)
    sizes = np.bincount((keys >> (width - bits)).astype(np.int64), minlength=1 << bits)
    padded = np.append(keys.astype(dtype, copy=False), ~dtype(0))
    return KeyTable(padded, starts_of(sizes).astype(np.int32), width - bits)


@kernel
def find_row(table: KeyTable, key: int) -> int:
    """The row of this key, or -1. The greatest 64-bit key, if it is absent, gives `rows`."""
    row: int = table.buckets[key >> table.shift]
    while table.keys[row] < key:
        row += 1
    return row if table.keys[row] == key else -1


class KeyIndex:
    """A `KeyTable` for callers that have many keys to find at once."""

    def __init__(self, keys: Array) -> None:
        self.keys = read_only(keys.view())
        self._table = key_table(keys)
        self._is_crowded = np.diff(self._table.buckets).max() > _CROWDED

    def __len__(self) -> int:
        return len(self.keys)

    def find(self, keys: Array) -> Ints:
        """The row of each key, or -1, as int32 in the same shape."""
        if self._is_crowded:
            rows = self.keys.searchsorted(keys).clip(max=len(self) - 1).astype(np.int32)
            return np.where(self.keys[rows] == keys, rows, -1)
        return _find_rows(*self._table, keys.ravel()).reshape(keys.shape)


@kernel
def _find_rows(known: Array, buckets: Ints, shift: int, keys: Array) -> Ints:
    """Takes the table in parts, since Numba is slow to read a named tuple from Python."""
    table, rows = KeyTable(known, buckets, shift), np.empty(len(keys), np.int32)
    for index in range(len(keys)):
        row = find_row(table, keys[index])
        rows[index] = row if row < len(known) - 1 else -1
    return rows
