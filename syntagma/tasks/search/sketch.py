"""One bit for each dimension of a vector, from which its cosine with a query can be estimated.

After RaBitQ (Gao and Long 2024). What all vectors share, their component along the mean, is kept
exactly. The rest is randomly rotated and reduced to its signs. There is no graph or clustering to
maintain, and since every row gets an estimate, no filter can hide a row from the search.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numba.extending import intrinsic

from syntagma.core.arrays import Floats, Ints, vector_kernel
from syntagma.core.work import slices
from syntagma.numeric.fixed_point import ONE, centroid
from syntagma.numeric.ragged import read_only

_FEWEST_BITS, _MOST_BITS = 256, 1024
_BLOCK = 2048  # rows at a time, so that intermediate arrays stay in cache


@dataclass(frozen=True, slots=True)
class Sketch:
    """Of rotated vectors, which have `bits` dimensions."""

    mean: Floats  # [bits], of unit length
    signs: Ints  # uint64 [bits / 64, vectors]
    along_mean: Floats  # [vectors]
    scales: Floats  # [vectors], the factor that makes an estimate from signs unbiased

    @classmethod
    def build(cls, vectors: Ints) -> Self:
        mean = rotate(centroid(vectors))
        mean /= max(float(np.linalg.norm(mean)), 1e-9)
        signs = np.empty((len(mean) // 64, len(vectors)), np.uint64)
        along_mean, scales = np.empty((2, len(vectors)), np.float32)
        for block in slices(len(vectors), _BLOCK):
            rest = rotate(vectors[block])
            along_mean[block] = rest @ mean
            rest -= along_mean[block, None] * mean
            signs[:, block] = np.packbits(rest > 0, axis=1, bitorder="little").view("<u8").T
            scales[block] = np.vecdot(rest, rest) / np.abs(rest).sum(axis=1).clip(min=1e-9)
        return cls(*map(read_only, (mean, signs, along_mean, scales)))

    def estimate(self, rotated_query: Floats, starts: Ints, out: Floats) -> None:
        """Write an estimate of `best_cosines` for every group of vectors."""
        single = len(out) == len(self.scales)
        estimates = out if single else np.empty(len(self.scales), np.float32)
        _scan(self.mean, self.signs, self.along_mean, self.scales, rotated_query, estimates)
        if not single:
            _maxima(estimates, starts, out)


def rotate(vectors: Ints) -> Floats:
    rotated: Floats = vectors.astype(np.float32) @ _rotation(vectors.shape[-1])
    return rotated


@lru_cache(maxsize=8)
def _rotation(dimensions: int) -> Floats:
    """Saved sketches depend on it, so it comes from the generator that NumPy never changes."""
    bits = min(max(-(-dimensions // 64) * 64, _FEWEST_BITS), _MOST_BITS)
    shape = max(dimensions, bits), min(dimensions, bits)
    basis, triangle = np.linalg.qr(np.random.RandomState(0).standard_normal(shape))
    basis *= np.sign(triangle.diagonal())  # which makes the factorisation unique
    # Projecting onto fewer axes shortens vectors, which the factor undoes.
    rotation = basis * (dimensions / bits) ** 0.5 if dimensions > bits else basis.T
    return np.ascontiguousarray(rotation / ONE, np.float32)


@intrinsic  # type: ignore[untyped-decorator]
def _count_ones(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(*arguments)


@vector_kernel
def _quantize_query(query: Floats, mean: Floats) -> tuple[float, float, int, Ints]:
    """Split off the part along the mean. The rest keeps a sign and 0 to 3 steps on each axis.

    Returns that part, the size and total number of steps, and the bit planes [sign, 1, 2].
    """
    along_mean = spread = 0.0
    for axis in range(len(query)):
        along_mean += query[axis] * mean[axis]
    for axis in range(len(query)):
        spread += abs(query[axis] - along_mean * mean[axis]) / len(query)
    step, total = max(0.8 * spread, 1e-9), 0
    planes = np.zeros((3, len(query) // 64), np.uint64)
    for axis in range(len(query)):
        rest = query[axis] - along_mean * mean[axis]
        steps = min(int(abs(rest) / step + 0.5), 3)
        total += steps
        for plane, bit in enumerate((int(rest > 0), steps & 1, steps >> 1)):
            planes[plane, axis // 64] |= np.uint64(bit << axis % 64)
    return along_mean, step, total, planes


@vector_kernel
def _scan(
    mean: Floats, signs: Ints, along_mean: Floats, scales: Floats, rotated: Floats, out: Floats
) -> None:
    query_along_mean, step, total_steps, query = _quantize_query(rotated, mean)
    disagreement = np.empty(_BLOCK, np.uint64)
    for start in range(0, len(out), _BLOCK):
        end = min(start + _BLOCK, len(out))
        disagreement[:] = 0
        for word in range(len(signs)):
            block = signs[word, start:end]
            query_signs, ones, twos = query[0, word], query[1, word], query[2, word]
            for row in range(len(block)):
                differing = block[row] ^ query_signs
                double = _count_ones(differing & twos)
                disagreement[row] += _count_ones(differing & ones) + double + double
        estimates, along, scale = out[start:end], along_mean[start:end], scales[start:end]
        for row in range(len(estimates)):
            agreement = np.float32(total_steps - 2 * np.int32(disagreement[row]))
            estimates[row] = along[row] * query_along_mean + scale[row] * agreement * step


@vector_kernel
def _maxima(values: Floats, starts: Ints, out: Floats) -> None:
    for group in range(len(out)):
        best = values[starts[group]]
        for row in range(starts[group] + 1, starts[group + 1]):
            best = max(best, values[row])
        out[group] = best
