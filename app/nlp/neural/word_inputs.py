"""Each word's input vector, in 8 bits.

The input layer is linear, so it is folded at load into one table whose rows are summed. A vector
is then cheap to make, and does not depend on the words that were made with it.
"""

from collections.abc import Sequence

import numpy as np

from app.nlp.arrays import Array, Floats, Ints, vector_kernel
from app.nlp.artifact import Artifact
from app.nlp.neural.graph import PINS, UNIT_STEPS
from app.nlp.neural.weights import read_linear, read_weights
from app.nlp.neural.word_features import (
    INPUT_LIMIT,
    INPUT_SIZE,
    LONGEST_WORD,
    FeatureReader,
    unit_rows,
)
from app.nlp.similarity.static_encoder import StaticEncoder

CACHED_WORDS = 60_000

_WIDTH = INPUT_SIZE + len(PINS)


class WordInputs:
    def __init__(self, artifact: Artifact, pretrained: StaticEncoder | None) -> None:
        names = artifact.strings("encoder.feature_names")
        self._reader = FeatureReader(names, pretrained)
        features = read_weights(artifact, "encoder.features", len(names) + 1, None)
        weight, bias = read_linear(artifact, "encoder.from_features", features.shape[1], INPUT_SIZE)
        tables = [features @ weight, bias[None]]
        if pretrained is not None:
            shape = (2 * pretrained.dimensions, INPUT_SIZE)
            halves = np.split(read_weights(artifact, "encoder.from_pretrained", *shape), 2)
            vectors = unit_rows(pretrained.vectors)
            tables += [vectors @ half for half in halves]
        # Vectors are standardised, so the table may be stretched to fill 16 bits.
        stretch = 32767 / max(1e-6, *(max(table.max(), -table.min()) for table in tables))
        self._table = np.concatenate([np.rint(part * stretch).astype(np.int16) for part in tables])
        self._bias_row = len(features)
        self._subword_count = 0 if pretrained is None else len(pretrained.vectors)
        self._cache: dict[str, bytes] = {}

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
        sums = self._table[seen.features].sum(axis=1, dtype=np.float32)
        sums += self._table[self._bias_row]
        for number, subwords in enumerate((seen.cased, seen.lowered)):
            first_row = self._bias_row + 1 + number * self._subword_count
            _add_means(sums, self._table, first_row + subwords.rows, subwords.bounds)
        sums -= sums.mean(axis=1, keepdims=True)
        sums /= INPUT_LIMIT * sums.std(axis=1, keepdims=True) + 1e-6
        vectors = np.hstack([sums.clip(-1, 1), np.broadcast_to(PINS, (len(words), len(PINS)))])
        return np.rint((vectors + 1) * UNIT_STEPS).astype(np.uint8)


@vector_kernel
def _add_means(sums: Floats, table: Ints, rows: Ints, bounds: Ints) -> None:
    for word in range(len(sums)):
        for row in rows[bounds[word] : bounds[word + 1]]:
            share = np.float32(1 / (bounds[word + 1] - bounds[word]))
            for column in range(sums.shape[1]):
                sums[word, column] += share * np.float32(table[row, column])
