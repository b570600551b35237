"""Strings and features as 31-bit hashes."""

import numpy as np

from syntagma.core.arrays import Ints, code_points, kernel
from syntagma.core.artifact import Artifact
from syntagma.numeric.key_table import KEY_BITS, KeyTable, key_table


def read_key_table(artifact: Artifact) -> KeyTable:
    return key_table(artifact.array("keys", np.int32, (None,), within=range(1 << KEY_BITS)))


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
