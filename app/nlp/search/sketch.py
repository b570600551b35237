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

from app.nlp.arrays import Floats, Ints, vector_kernel
from app.nlp.search.layout import read_only
from app.nlp.search.vectors import ONE, centroid

_FEWEST_BITS, _MOST_BITS = 256, 1024
_BLOCK = 2048  # rows at a time, so that intermediate arrays stay in cache


@dataclass(frozen=True, slots=True)
class Sketch:
    mean: Floats  # [dimensions], of unit length
    rotation: Floats  # [dimensions, bits]
    signs: Ints  # uint64 [bits / 64, vectors]
    along_mean: Floats  # [vectors]
    scales: Floats  # [vectors], the factor that makes an estimate from signs unbiased

    @classmethod
    def build(cls, vectors: Ints) -> Self:
        mean = (centroid(vectors) / ONE).astype(np.float32)
        rotation = _random_rotation(vectors.shape[1])
        signs = np.empty((rotation.shape[1] // 64, len(vectors)), np.uint64)
        along_mean, scales = np.empty((2, len(vectors)), np.float32)
        for start in range(0, len(vectors), _BLOCK):
            block = slice(start, start + _BLOCK)
            unit = vectors[block] * np.float32(1 / ONE)
            along_mean[block] = unit @ mean
            rest = (unit - along_mean[block, None] * mean) @ rotation
            signs[:, block] = _pack(rest > 0).T
            scales[block] = np.vecdot(rest, rest) / np.abs(rest).sum(axis=1).clip(min=1e-9)
        return cls(*map(read_only, (mean, rotation, signs, along_mean, scales)))

    def estimate(self, query: Ints, starts: Ints, out: Floats) -> None:
        """Write an estimate of `best_cosines` for every group of vectors."""
        unit = query * np.float32(1 / ONE)
        along_mean = float(unit @ self.mean)
        rest = (unit - along_mean * self.mean) @ self.rotation
        # The query keeps a sign and a size of 0 to 3 steps for each dimension.
        sizes = np.abs(rest)
        step = max(float(sizes.sum()) / len(sizes) * 0.8, 1e-9)
        steps = np.minimum(sizes / step + 0.5, 3).astype(np.uint8)
        planes = _pack(np.array([rest > 0, steps & 1, steps & 2], bool))
        single = len(out) == len(self.scales)
        estimates = out if single else np.empty(len(self.scales), np.float32)
        total = int(steps.sum())
        _scan(self.signs, self.along_mean, self.scales, planes, along_mean, step, total, estimates)
        if not single:
            _maxima(estimates, starts, out)


@lru_cache(maxsize=8)
def _random_rotation(dimensions: int) -> Floats:
    bits = min(max(-(-dimensions // 64) * 64, _FEWEST_BITS), _MOST_BITS)
    shape = max(dimensions, bits), min(dimensions, bits)
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal(shape)).Q
    # Projecting onto fewer axes shortens vectors, which the factor undoes.
    rotation = basis * (dimensions / bits) ** 0.5 if dimensions > bits else basis.T
    return np.ascontiguousarray(rotation, np.float32)


def _pack(bits: Any) -> Ints:
    return np.packbits(bits, axis=-1).view(np.uint64)


@intrinsic  # type: ignore[untyped-decorator]
def _count_ones(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(*arguments)


@vector_kernel
def _scan(
    signs: Ints,
    along_mean: Floats,
    scales: Floats,
    query: Ints,
    query_along_mean: float,
    step: float,
    total_steps: int,
    out: Floats,
) -> None:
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
