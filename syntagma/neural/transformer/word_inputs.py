"""Each word's input to a BiLSTM, from a transformer. `word_network.py` trains the same sum."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.bilstm.word_features import INPUT_LIMIT, INPUT_SIZE
from syntagma.neural.graph import PINS, UNIT_STEPS
from syntagma.neural.transformer.endings import ENDING_BUCKETS, ENDING_SIZE, ending_buckets
from syntagma.neural.transformer.runner import Runner
from syntagma.neural.weights import read_linear, read_weights

_EPSILON = 1e-5  # of PyTorch's layer norm


class TransformerWordInputs:
    def __init__(self, artifact: Artifact, runner: Runner) -> None:
        self._runner = runner
        self._endings = read_weights(artifact, "encoder.endings", ENDING_BUCKETS, ENDING_SIZE)
        self._weight, self._bias = read_linear(
            artifact, "encoder.projection", runner.width + ENDING_SIZE, INPUT_SIZE
        )

    def __call__(self, sentences: Sequence[Sequence[str]]) -> Array:
        """uint8 [words of all sentences, INPUT_SIZE + 2]: vectors in [-1, 1], then `PINS`."""
        readings = [self._runner.pieces.read_words(words) for words in sentences]
        states = [np.concatenate([*own]) for own in self._runner.first_pieces_of_each(readings)]
        vectors = np.concatenate([*map(self._vectors, sentences, states)]) / INPUT_LIMIT
        pinned = np.empty((len(vectors), INPUT_SIZE + len(PINS)), np.float32)
        pinned[:, :INPUT_SIZE], pinned[:, INPUT_SIZE:] = vectors, PINS
        rounded: Array = np.rint((pinned + 1) * UNIT_STEPS).astype(np.uint8)
        return rounded

    def _vectors(self, words: Sequence[str], states: Floats) -> Floats:
        endings = self._endings[ending_buckets(words)].sum(axis=1)
        sums = np.concatenate([states, endings], axis=1) @ self._weight + self._bias
        sums -= sums.sum(axis=1, keepdims=True) / INPUT_SIZE
        sums /= np.sqrt(np.square(sums).sum(axis=1, keepdims=True) / INPUT_SIZE + _EPSILON)
        vectors: Floats = sums.clip(-INPUT_LIMIT, INPUT_LIMIT)
        return vectors
