"""A vector for each word: neighbours by cosine, and analogies by vector offset."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Self

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import batched, checked
from syntagma.numeric.matrices import unit_rows
from syntagma.numeric.top_k import largest
from syntagma.tasks.words.model import (
    Comparison,
    Criteria,
    Measure,
    Neighbor,
    NoAnswerError,
    WordModel,
)
from syntagma.tasks.words.vocabulary import Vocabulary
from syntagma.text.plain_models import has_plain_reading

MAX_DIMENSIONS = 4096
MAX_VALUE = 1e15  # so that a vector's squared length fits in 32 bits

_SCORES_AT_ONCE = 2**21


class AnalogyMethod(StrEnum):
    """3CosAdd and 3CosMul of Levy and Goldberg (2014)."""

    ADD = "add"
    MULTIPLY = "multiply"


def pack_vectors(words: Sequence[str], vectors: Floats) -> Artifact:
    arrays = {"words": pack_strings(words), "vectors": vectors.astype(np.float32, copy=False)}
    return Artifact({}, arrays)


class WordVectors(WordModel):
    measures = (Measure.COSINE,)

    def __init__(self, words: Sequence[str], vectors: Floats) -> None:
        self.vocabulary = Vocabulary(words)
        self.vectors = vectors  # [words, dimensions], at the lengths that they were given
        lengths = np.sqrt(np.einsum("wd,wd->w", vectors, vectors))
        self._scales = np.divide(1, lengths, np.zeros_like(lengths), where=lengths > 1e-18)
        self._directionless = np.flatnonzero(self._scales == 0)
        self.seconds_per_search = vectors.size * 5e-11

    @classmethod
    def load(cls, artifact: Artifact, dependencies: Dependencies) -> Self:
        words = artifact.strings("words")
        vectors = artifact.array("vectors", np.float32, (len(words), None))
        if not vectors.size or vectors.shape[1] > MAX_DIMENSIONS:
            raise InvalidArtifactError(f"Word vectors cannot have the shape {vectors.shape}.")
        if max(vectors.max(), -vectors.min()) > MAX_VALUE:
            raise InvalidArtifactError(f"The word vectors hold a value past {MAX_VALUE:g}.")
        model = cls(words, vectors)
        model.reads_plainly = has_plain_reading(artifact)
        return model

    def direction(self, word: str) -> Floats:
        """The word's vector at unit length."""
        row = self.vocabulary.row(word)
        if not self._scales[row]:
            raise NoAnswerError(f"The vector of {word[:60]!r} is all zeros.")
        unit: Floats = self.vectors[row] * self._scales[row]
        return unit

    def compare(self, a: str, b: str, criteria: Criteria) -> Comparison:
        return {"score": float((self.direction(a) @ self.direction(b)).clip(-1, 1))}

    def neighbors(self, word: str, k: int, criteria: Criteria) -> list[Neighbor]:
        (cosines,) = self._cosines(self.direction(word)[None])
        return self._best(cosines, k, [word])

    def analogies(
        self, questions: Sequence[Sequence[str]], k: int, method: AnalogyMethod = AnalogyMethod.ADD
    ) -> list[list[Neighbor]]:
        """For each (a, b, c), the words that are to c as b is to a."""
        at_once = max(_SCORES_AT_ONCE // max(len(self.vectors), 1), 1)
        blocks = checked(batched(questions, at_once))
        return [answer for block in blocks for answer in self._complete(block, k, method)]

    def _complete(
        self, questions: Sequence[Sequence[str]], k: int, method: AnalogyMethod
    ) -> list[list[Neighbor]]:
        a, b, c = (np.array([*map(self.direction, own)]) for own in zip(*questions, strict=True))
        if method is AnalogyMethod.ADD:
            scores = self._cosines(unit_rows(b - a + c))
        else:
            near_a, near_b, near_c = ((1 + self._cosines(own)) / 2 for own in (a, b, c))
            scores = near_b * near_c / (near_a + 0.001)
        return [self._best(own, k, words) for own, words in zip(scores, questions, strict=True)]

    def _cosines(self, directions: Floats) -> Floats:
        cosines: Floats = (directions @ self.vectors.T * self._scales).clip(-1, 1)
        return cosines

    def _best(self, scores: Floats, k: int, given: Sequence[str]) -> list[Neighbor]:
        scores[[row for word in given for row in self.vocabulary.spellings(word)]] = -np.inf
        scores[self._directionless] = -np.inf
        return [
            {"word": self.vocabulary.words[row], "score": float(scores[row])}
            for row in largest(scores, k, above=-np.inf).tolist()
        ]
