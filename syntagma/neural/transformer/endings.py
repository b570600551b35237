"""The last letters of words, which say how they inflect, and which word pieces often hide."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from syntagma.core.arrays import Ints

ENDING_BUCKETS = 4096
ENDING_SIZE = 32

_LENGTHS = (1, 2, 3, 4)


def ending_buckets(words: Sequence[str]) -> Ints:
    """[words, 4]: a hash of each ending."""
    tails = (word[-max(_LENGTHS) :] for word in words)
    return np.array(list(map(_buckets, tails)), np.int64).reshape(-1, len(_LENGTHS))


@lru_cache(maxsize=8192)
def _buckets(tail: str) -> tuple[int, ...]:
    return tuple(
        zlib.crc32(tail[-length:].lower().encode(errors="replace"), length) % ENDING_BUCKETS
        for length in _LENGTHS
    )
