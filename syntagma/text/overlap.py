"""Finds evaluation rows that a model was trained on, without keeping the training text."""

from collections.abc import Iterable
from hashlib import blake2b

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.text.normalize import fold

FINGERPRINT = np.dtype("<u8")


def fingerprints(texts: Iterable[str]) -> Ints:
    """A hash of each text that ignores case, spacing and the style of quotes."""
    plain = ("".join(fold(text).split()) for text in texts)
    digests = (blake2b(text.encode(), digest_size=FINGERPRINT.itemsize).digest() for text in plain)
    return np.frombuffer(b"".join(digests), FINGERPRINT)


def count_seen(texts: Iterable[str], seen: Ints) -> int:
    return int(np.isin(fingerprints(texts), seen).sum())
