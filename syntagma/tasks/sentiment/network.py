"""The neural half of the model, as it is served. `network_training.py` makes its arrays."""

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.work import PIECE_SIZE
from syntagma.tasks.sentiment.recurrence import GATES, HEADS, HIDDEN, WIDTH, pool, pool_in_steps
from syntagma.tasks.sentiment.words import Texts, Vocabulary

SENTENCE_ENDS = (".", "!", "!!", "?", "?!")
DENSE = 64  # units between the pooled states and the labels

_COMMON_WORDS = 8192  # their share of the gates is worked out on loading
_CACHE_LINE = 64


class Network:
    def __init__(self, artifact: Artifact, vocabulary: Vocabulary, labels: int) -> None:
        def weights(name: str, *shape: int) -> Floats:
            # Half precision cannot overflow the single-precision sums that it goes into.
            stored = artifact.array(name, np.float16, shape)
            return np.nan_to_num(stored).astype(np.float32)

        embeddings = artifact.array("embeddings", np.int8, (len(vocabulary.words), WIDTH))
        halves = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), HIDDEN)  # the sigmoid gates
        input_weights = weights("input_weights", 2, WIDTH, GATES) * halves
        input_weights *= weights("embedding_scales", WIDTH)[:, None]
        state_weights = weights("state_weights", 2, HIDDEN, GATES) * halves
        bias = weights("gate_bias", 2, GATES) * halves
        common_gates = embeddings[:_COMMON_WORDS] @ input_weights + bias[:, None]
        self._recurrence = (
            vocabulary.flags(SENTENCE_ENDS),
            embeddings,
            *map(_aligned, (common_gates, input_weights, state_weights, bias)),
            weights("queries", HEADS, WIDTH + 2),
        )
        self._dense = weights("dense.weight", HEADS * WIDTH, DENSE)
        self._dense_bias = weights("dense.bias", DENSE)
        self._output = weights("output.weight", DENSE, labels)
        self._output_bias = weights("output.bias", labels)

    def logits(self, texts: Texts) -> Floats:
        """[texts, labels]."""
        pooled, _ = self._pool(texts)
        dense = np.maximum(pooled.reshape(-1, HEADS * WIDTH) @ self._dense + self._dense_bias, 0)
        logits: Floats = dense @ self._output + self._output_bias
        return logits

    def attention(self, texts: Texts) -> Floats:
        """How much each word counts in its text, [words]."""
        attention: Floats = self._pool(texts)[1].mean(axis=1)
        return attention

    def _pool(self, texts: Texts) -> tuple[Floats, Floats]:
        method = pool_in_steps if len(texts.words) > PIECE_SIZE else pool
        return method(texts.words, texts.bounds, *self._recurrence)


def _aligned(array: Floats) -> Floats:
    """A copy that starts on a cache line, which makes the recurrence a sixth faster."""
    memory = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    copy = memory[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
