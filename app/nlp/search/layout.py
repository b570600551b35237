"""Small helpers for the flat arrays that an index is made of."""

from collections.abc import Sequence

import numpy as np

from app.nlp.arrays import Array, Ints


def read_only(array: Array) -> Array:
    """Make a new array look like a memory-mapped one, so that kernels compile once for both."""
    array.flags.writeable = False
    return array


def starts_of(sizes: Ints | Sequence[int]) -> Ints:
    """Where each of these consecutive runs starts, followed by where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(np.asarray(sizes, np.int64), out=starts[1:])
    return read_only(starts)
