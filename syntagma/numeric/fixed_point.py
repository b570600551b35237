"""Unit vectors in 16-bit fixed point.

Half the size of float32, with cosines good to about 0.00005. Integer sums do not depend on their
order, so a document gets the very same score in every process, however its index is laid out.
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel
from syntagma.numeric.ragged import read_only

ONE = 2**15 - 1


def quantize(vectors: Floats) -> Ints:
    """Scale each vector to length ONE, in int16. Zero vectors stay zero."""
    lengths = np.sqrt(np.square(vectors, dtype=np.float64).sum(axis=-1, keepdims=True))
    return read_only(np.rint(vectors * (ONE / np.maximum(lengths, 1e-30))).astype("<i2"))


def centroid(vectors: Ints) -> Ints:
    """The mean direction of [vectors, dimensions]."""
    return vectors[0] if len(vectors) == 1 else quantize(vectors.sum(axis=0, dtype=np.float64))


@kernel
def cosine(first: Ints, second: Ints) -> float:
    total = np.int32(0)  # at most ONE squared
    for axis in range(len(first)):
        total = np.int32(total + np.int32(first[axis]) * np.int32(second[axis]))
    return max(-1.0, min(1.0, float(total) / ONE**2))


@kernel
def best_cosines(vectors: Ints, starts: Ints, groups: Ints, query: Ints) -> Floats:
    """For each group g, the highest cosine with any of `vectors[starts[g] : starts[g + 1]]`."""
    cosines = np.empty(len(groups), np.float32)
    for place, group in enumerate(groups):
        best = -1.0
        for row in range(starts[group], starts[group + 1]):
            best = max(best, cosine(vectors[row], query))
        cosines[place] = best
    return cosines
