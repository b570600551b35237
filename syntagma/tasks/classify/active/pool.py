"""The unlabelled texts of active learning, counted once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import Matrix, cell_rows, column_sums, presence, sparse
from syntagma.tasks.classify.features.ngrams import Ngrams, phrase_keys
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.text.normalize import fold

MAX_POOL_FEATURES = 100_000
_NGRAMS = Ngrams(words=2)


@dataclass(frozen=True)
class Pool:
    texts: Sequence[str]
    vocabulary: Vocabulary
    features: Matrix  # [texts, features]: 1 where a text has the word or pair of words
    frequencies: Floats  # [features]: how many texts have each
    examples: Ints  # [features]: a text that has each
    askable: Array  # [texts]: false for a blank text, and for a copy of an earlier one

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        vocabulary = Vocabulary.of(_NGRAMS, texts, min_count=1, most=MAX_POOL_FEATURES)
        if not len(vocabulary):
            raise InvalidInputError("dataset: its texts have no words.", code="no_features")
        features = presence(vocabulary.count(texts))
        examples = np.zeros(len(vocabulary), np.int32)
        examples[features.indices] = cell_rows(features)
        first_copies: dict[str, int] = {}
        for row, text in enumerate(texts):
            first_copies.setdefault(fold(text).strip(), row)
        askable = np.zeros(len(texts), bool)
        askable[[row for text, row in first_copies.items() if text]] = True
        return cls(texts, vocabulary, features, column_sums(features), examples, askable)

    def to_artifact(self) -> Artifact:
        """All but the texts."""
        arrays = {name: getattr(self, name) for name in ("frequencies", "examples", "askable")}
        return Artifact({}, {"keys": self.vocabulary.keys, **arrays}).with_part(
            "features", pack_presence(self.features)
        )

    @classmethod
    def from_artifact(cls, artifact: Artifact, texts: Sequence[str]) -> Self:
        vocabulary = Vocabulary(_NGRAMS, artifact.array("keys", np.uint64, (None,)))
        return cls(
            texts,
            vocabulary,
            unpack_presence(artifact.part("features"), len(vocabulary)),
            artifact.array("frequencies", np.float64, (len(vocabulary),)),
            artifact.array("examples", np.int32, (len(vocabulary),), within=range(len(texts))),
            artifact.array("askable", np.bool_, (len(texts),)),
        )

    def columns(self, phrases: Sequence[str]) -> Ints:
        """The column of each word or pair of words, or -1."""
        return self.vocabulary.find(phrase_keys(phrases)[0])

    def spell(self, columns: Ints) -> list[str]:
        texts = [self.texts[row] for row in np.unique(self.examples[columns])]
        return self.vocabulary.ngrams.spell(self.vocabulary.keys[columns], texts)


def pack_presence(features: Matrix) -> Artifact:
    columns, offsets = features.indices.astype(np.int32), features.indptr.astype(np.int32)
    return Artifact({}, {"columns": columns, "offsets": offsets})


def unpack_presence(artifact: Artifact, width: int) -> Matrix:
    columns = artifact.array("columns", np.int32, (None,), within=range(width))
    offsets = artifact.array("offsets", np.int32, (None,), within=range(len(columns) + 1))
    ones = np.ones(len(columns), np.float32)
    return sparse(ones, columns, offsets, shape=(len(offsets) - 1, width))
