"""Vectors for a text and for each of its words, from one pass of an encoder."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.transformer import MeanEncoder
from syntagma.tasks.understanding.words import Words


class Encoded(NamedTuple):
    vector: Floats  # [dimensions], of length 1
    states: Floats  # [words, dimensions], each of length 1


def encode_words(encoder: Encoder, texts: Sequence[Words]) -> Iterator[Encoded]:
    """Our transformers read each word in its context. Other encoders read it alone."""
    if not isinstance(encoder, MeanEncoder):
        for words in texts:
            vectors = encoder.encode([words.plain, *words.folded])
            yield Encoded(vectors[0], vectors[1:])
        return
    passes = encoder.piece_states(words.plain for words in texts)
    for words, (vector, pieces, offsets) in zip(texts, passes, strict=True):
        states = np.zeros((len(words), encoder.dimensions), np.float32)
        if len(words):
            starts = [start for start, _ in words.places]
            owners = np.searchsorted(starts, offsets[:, 0], "right") - 1
            np.add.at(states, owners.clip(min=0), pieces)
        yield Encoded(vector, unit_rows(states))
