"""Rank correlation, with a weight for each item."""

import numpy as np

from syntagma.core.arrays import Floats


def spearman(first: Floats, second: Floats, weights: Floats) -> float:
    """Rank correlation, with item i counted `weights[i]` times; 0 if either side is constant."""
    x, y = _centred_ranks(first, weights), _centred_ranks(second, weights)
    spread = np.sqrt((weights @ x**2) * (weights @ y**2))
    return float(weights @ (x * y) / spread) if spread else 0.0


def _centred_ranks(values: Floats, weights: Floats) -> Floats:
    _, groups = np.unique(values, return_inverse=True)
    sizes = np.bincount(groups, weights)
    ranks: Floats = np.cumsum(sizes) - sizes / 2 - sizes.sum() / 2
    return ranks[groups]
