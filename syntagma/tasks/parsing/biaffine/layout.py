"""The sizes and distance buckets on which the trained and the served network agree."""

import numpy as np

from syntagma.core.arrays import Ints

ARC_SIZE = 128
RELATION_SIZE = 96
TAG_SIZE = 160
HIDDEN_LIMIT = 6.0  # hidden units are clipped here, which fixes their int8 scale

_DISTANCE_STEPS = (1, 2, 3, 4, 5, 7, 10, 15, 25)
DISTANCE_BUCKETS = 2 * len(_DISTANCE_STEPS) + 1


def distance_buckets(length: int) -> Ints:
    """[dependent, head]. The root's arc is scored as an arc from a word to itself."""
    offsets = np.arange(length) - np.arange(length)[:, None]
    steps = np.searchsorted(_DISTANCE_STEPS, np.abs(offsets), side="right")
    buckets: Ints = len(_DISTANCE_STEPS) + np.sign(offsets) * steps
    return buckets
