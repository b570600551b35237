"""Strings and features as 31-bit hashes, and a table that finds the row of each."""

from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Ints, code_points, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError

KEY_BITS = 31


class KeyTable(NamedTuple):
    keys: Ints  # [rows + 1], ascending, and then a value above every key
    buckets: Ints  # the first row of each value of a key's high bits
    shift: int

    @property
    def rows(self) -> int:
        return len(self.keys) - 1


def key_table(keys: Ints) -> KeyTable:
    bits = min((2 * len(keys)).bit_length(), KEY_BITS)
    sizes = np.bincount(keys >> (KEY_BITS - bits), minlength=1 << bits)
    buckets = np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)
    return KeyTable(np.append(keys, 1 << KEY_BITS).astype(np.uint32), buckets, KEY_BITS - bits)


def read_key_table(artifact: Artifact) -> KeyTable:
    keys = artifact.array("keys", np.int32, (None,), within=range(1 << KEY_BITS))
    if (np.diff(keys) <= 0).any():
        raise InvalidArtifactError("Array 'keys' is not in ascending order.")
    return key_table(keys)


@kernel
def find_row(table: KeyTable, key: int) -> int:
    """The row of this key, or -1."""
    row: int = table.buckets[key >> table.shift]
    while table.keys[row] < key:
        row += 1
    return row if table.keys[row] == key else -1


@kernel
def mix(state: int, value: int) -> int:
    """Add a value to a 64-bit hash, which wraps around."""
    return (state + value + 1) * 0x2545F4914F6CDD1D


@kernel
def finish(state: int) -> int:
    return (mix(state ^ (state >> 29), 0) >> 32) & 0x7FFFFFFF


@kernel
def span_key(points: Ints, start: int, end: int) -> int:
    state = 0
    for position in range(start, end):
        state = mix(state, points[position])
    return finish(state)


def string_key(string: str) -> int:
    points = code_points(string)
    return span_key(points, 0, len(points))
