"""A log10 value for each node of a trie: exact, or one byte that names a level of a codebook."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError

LARGEST = 1000.0  # far above any real weight, and low enough that sums stay finite
ZERO_CODE = 1  # the code of a zero probability

_CODES = 256
_BINS = 8192
_ROUNDS = 100


class Weights(NamedTuple):
    exact: Floats  # [first nodes]: all of them, or just the unigrams if the rest are quantised
    codes: Array  # [other nodes]
    codebooks: Floats  # [orders, 256]

    @classmethod
    def of(cls, values: Floats, level_starts: Sequence[int], bits: int | None) -> Self:
        codebooks = np.zeros((len(level_starts) - 1, _CODES), np.float32)
        codes = [np.zeros(0, np.uint8)]
        if bits is None:
            return cls(values, codes[0], codebooks)
        exact, *higher_orders = np.split(values, level_starts[1:-1])
        for depth, of_order in enumerate(higher_orders, 1):
            levels, of_order_codes = quantise(of_order, bits)
            codebooks[depth, : len(levels)] = levels
            codes.append(of_order_codes)
        return cls(exact, np.concatenate(codes), codebooks)

    @classmethod
    def load(cls, artifact: Artifact, name: str, level_starts: Sequence[int]) -> Self:
        """Read a value for each node of these orders."""
        nodes, orders = level_starts[-1], len(level_starts) - 1
        exact = artifact.array(f"{name}.exact", np.float32, (None,))
        codes = artifact.array(f"{name}.codes", np.uint8, (nodes - len(exact),))
        codebooks = artifact.array(f"{name}.codebooks", np.float32, (orders, _CODES))
        if orders and len(exact) < level_starts[1]:
            raise InvalidArtifactError(f"The model's {name} lack some of the unigrams.")
        if max(exact.max(initial=0), codebooks.max(initial=0)) > LARGEST:
            raise InvalidArtifactError(f"The model's {name} hold a value above {LARGEST:g}.")
        return cls(exact, codes, codebooks)

    def arrays(self, name: str) -> dict[str, Array]:
        return {f"{name}.{part}": array for part, array in self._asdict().items()}

    def between(self, depth: int, first: int, end: int) -> Floats:
        """The values of nodes `first` to `end`, which are n-grams of order `depth` + 1."""
        exact = len(self.exact)
        codes = self.codes[max(first - exact, 0) : max(end - exact, 0)]
        return np.concatenate((self.exact[first:end], self.codebooks[depth][codes]))


def quantise(values: Floats, bits: int) -> tuple[Floats, Array]:
    """Return at most 2**bits levels, and each value's code, by Lloyd's (1982) algorithm.

    Two levels are fixed, since they mean more than their size: a factor of 0, and a factor of 1.
    """
    ordinary = values[np.isfinite(values) & (values != 0)]
    fitted = _fit_levels(ordinary, 2**bits - 2) if len(ordinary) else np.zeros(0)
    codes = 2 + np.searchsorted((fitted[1:] + fitted[:-1]) / 2, values)
    codes[values == 0] = 0
    codes[values == -np.inf] = ZERO_CODE
    return np.concatenate(([0, -np.inf], fitted)), codes.astype(np.uint8)


def _fit_levels(values: Floats, size: int) -> Floats:
    span = (float(values.min()) - 0.01, float(values.max()) + 0.01)
    masses, _ = np.histogram(values, _BINS, span)
    sums, _ = np.histogram(values, _BINS, span, weights=values.astype(np.float64))
    sums, masses = sums[masses > 0], masses[masses > 0]
    points = sums / masses
    # The best levels are spread as the cube root of the density (Panter and Dite 1951).
    spread = np.cumsum(np.cbrt(masses))
    cells = np.minimum(spread / spread[-1] * size, size - 1).astype(np.int64)
    for _ in range(_ROUNDS):
        cell_masses = np.bincount(cells, masses)
        levels: Floats = np.bincount(cells, sums)[cell_masses > 0] / cell_masses[cell_masses > 0]
        cells = np.searchsorted((levels[1:] + levels[:-1]) / 2, points)
    return levels
