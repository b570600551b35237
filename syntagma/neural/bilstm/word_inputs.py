"""Each word's input vector, in 8 bits.

The input layer is linear, so it is folded at load into one table whose rows are summed. A vector
is then cheap to make, and does not depend on the words that were made with it.
"""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, vector_kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.bilstm.word_features import (
    FEATURES_PER_WORD,
    INPUT_LIMIT,
    INPUT_SIZE,
    LONGEST_WORD,
    FeatureReader,
    unit_rows,
)
from syntagma.neural.graph import PINS, UNIT_STEPS
from syntagma.neural.subwords import SubwordVectors
from syntagma.neural.weights import read_linear, read_weights

CACHED_WORDS = 30_000

_WIDTH = INPUT_SIZE + len(PINS)


class WordInputs:
    def __init__(self, artifact: Artifact, pretrained: SubwordVectors | None) -> None:
        names = artifact.strings("encoder.feature_names")
        self._reader = FeatureReader(names, pretrained)
        features = read_weights(artifact, "encoder.features", len(names) + 1, None)
        weight, bias = read_linear(artifact, "encoder.from_features", features.shape[1], INPUT_SIZE)
        tables = [features @ weight]
        if pretrained is not None:
            shape = (2 * pretrained.dimensions, INPUT_SIZE)
            halves = np.split(read_weights(artifact, "encoder.from_pretrained", *shape), 2)
            vectors = unit_rows(pretrained.vectors)
            tables += [vectors @ half for half in halves]
        elif "encoder.from_pretrained" in artifact:
            raise InvalidArtifactError("The model was trained with an encoder, but names none.")
        # Eight bits and a scale for each row: the sums are rounded to eight bits anyway.
        scales = [np.abs(part).max(axis=1, keepdims=True) / 127 + 1e-12 for part in tables]
        rounded = (np.rint(part / scale) for part, scale in zip(tables, scales, strict=True))
        self._table = np.concatenate([part.astype(np.int8) for part in rounded])
        self._scales = np.concatenate(scales).ravel()
        self._bias = bias
        self._feature_count = len(features)
        self._subword_count = 0 if pretrained is None else len(pretrained.vectors)
        self._cache: dict[str, bytes] = {}
        if "encoder.common_words" in artifact:
            self(artifact.strings("encoder.common_words")[:CACHED_WORDS])

    def __call__(self, words: Sequence[str]) -> Array:
        """uint8 [words, INPUT_SIZE + 2]: vectors scaled to [-1, 1], then `PINS`."""
        rows = list(map(self._cache.get, words))
        new = list({word for word, row in zip(words, rows, strict=True) if row is None})
        made = dict(zip(new, map(bytes, self._make(new)), strict=True)) if new else {}
        if len(self._cache) + len(made) > CACHED_WORDS:
            self._cache = {}
        self._cache.update({word: row for word, row in made.items() if len(word) <= LONGEST_WORD})
        joined = b"".join([row or made[word] for word, row in zip(words, rows, strict=True)])
        return np.frombuffer(joined, np.uint8).reshape(len(words), _WIDTH)

    def _make(self, words: Sequence[str]) -> Array:
        seen = self._reader.read(words)
        sums = np.tile(self._bias, (len(words), 1))
        bounds = np.arange(len(words) + 1) * FEATURES_PER_WORD
        _add_rows(sums, self._table, self._scales, seen.features.ravel(), bounds, False)
        for number, subwords in enumerate((seen.cased, seen.lowered)):
            first_row = self._feature_count + number * self._subword_count
            _add_rows(
                sums, self._table, self._scales, first_row + subwords.rows, subwords.bounds, True
            )
        vectors = np.empty((len(words), _WIDTH), np.uint8)
        vectors[:, INPUT_SIZE:] = (PINS + 1) * UNIT_STEPS
        _standardize(sums, vectors)
        return vectors


@vector_kernel
def _add_rows(
    sums: Floats, table: Ints, scales: Floats, rows: Ints, bounds: Ints, average: bool
) -> None:
    for word in range(len(sums)):
        for row in rows[bounds[word] : bounds[word + 1]]:
            share = scales[row] * np.float32(
                1 / (bounds[word + 1] - bounds[word]) if average else 1
            )
            for column in range(INPUT_SIZE):
                sums[word, column] += share * np.float32(table[row, column])


@vector_kernel
def _standardize(sums: Floats, vectors: Ints) -> None:
    for word in range(len(sums)):
        mean = variance = 0.0
        for column in range(INPUT_SIZE):
            mean += sums[word, column] * (1 / INPUT_SIZE)
        for column in range(INPUT_SIZE):
            variance += (sums[word, column] - mean) ** 2 * (1 / INPUT_SIZE)
        scale = 1 / (INPUT_LIMIT * variance**0.5 + 1e-6)
        for column in range(INPUT_SIZE):
            value = min(max((sums[word, column] - mean) * scale, -1.0), 1.0)
            vectors[word, column] = int((value + 1) * UNIT_STEPS + 0.5)
