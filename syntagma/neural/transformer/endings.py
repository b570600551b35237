"""The last letters of words, which say how they inflect, and which word pieces often hide."""

import zlib
from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Ints

ENDING_BUCKETS = 4096
ENDING_SIZE = 32

_LENGTHS = (1, 2, 3, 4)


def ending_buckets(words: Sequence[str]) -> Ints:
    """[words, 4]: a hash of each ending."""
    hashes = [
        zlib.crc32(word[-length:].lower().encode(errors="replace"), length)
        for word in words
        for length in _LENGTHS
    ]
    return np.array(hashes, np.int64).reshape(-1, len(_LENGTHS)) % ENDING_BUCKETS
