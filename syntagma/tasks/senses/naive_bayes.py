"""Naive Bayes over collocations and nearby words (Gale, Church and Yarowsky 1992)."""

from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, Trained, Training
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.ragged import read_offsets
from syntagma.numeric.top_k import largest
from syntagma.tasks.senses.examples import Examples
from syntagma.tasks.senses.features import count_features, features_of
from syntagma.tasks.senses.model import SenseModel, SupervisedParams, best_of, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.words.taxonomy.disambiguator import Choice, Method
from syntagma.text.vocabulary import WordList

_WORDS_SHOWN = 3


class SenseBayesParams(SupervisedParams):
    smoothing: float = Field(
        100,
        ge=0.001,
        le=10**6,
        description="Each sense also counts this many examples that are typical of its word.",
    )


def train_sense_bayes(training: Training, params: SenseBayesParams) -> Trained:
    examples = Examples.read(training)
    training.progress(0.5, "counting features")
    names, counts = count_features(examples.occurrences, examples.rows, len(examples.table))
    arrays = {
        "features": pack_strings(names),
        "feature_offsets": counts.indptr.astype(np.int64),
        "feature_numbers": counts.indices.astype(np.int32),
        "feature_counts": counts.data.astype(np.int32),
        "smoothing": np.array([params.smoothing], np.float64),
    }
    return examples.trained(arrays, features=len(names))


class SenseBayes(SenseModel):
    """P(feature | sense) is smoothed towards P(feature | word), so an unseen sense is neutral."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        self._features = WordList(artifact.strings("features"))
        self._numbers = artifact.array("feature_numbers", np.int32, (None,))
        self._feature_counts = artifact.array(
            "feature_counts", np.int32, self._numbers.shape, within=range(2**31)
        )
        self._offsets = read_offsets(
            artifact, "feature_offsets", len(self.rows), len(self._numbers)
        )
        self._smoothing = float(artifact.bounded("smoothing", np.float64, (1,))[0])
        if self._smoothing < 1e-9:
            raise InvalidArtifactError("The model's smoothing is not above 0.")

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        return ([self._choose(words, own) for own in targets] for words, targets in contexts)

    def _choose(self, words: Sequence[str], target: Target) -> Choice:
        found, numbers = features_of(words, target.first, target.last), self._features.numbers
        names = [name for name in found if name in numbers]
        wanted = np.array([numbers[name] for name in names], np.int32)
        counts = np.array([self._counts(own.lemma, own.sense, wanted) for own in target.candidates])
        known = np.flatnonzero(counts.any(axis=0))
        counts, seen = counts[:, known], np.array([[self.seen(own)] for own in target.candidates])
        usual = counts.sum(axis=0) / max(seen.sum(), 1)
        evidence = np.log((counts / usual + self._smoothing) / (seen + self._smoothing))
        best, score = best_of(np.log(self.frequencies(target)) + evidence.sum(axis=1))
        telling = known[largest(evidence[best], len(known), above=0)]
        overlap = [own for at in telling if (own := found[names[at]])][:_WORDS_SHOWN]
        method: Method = "naive_bayes" if len(known) else "most_frequent"
        return choice_of(target, best, method, overlap, score)

    def _counts(self, lemma: str, sense: int, features: Ints) -> Floats:
        row = self.rows.get((lemma, sense))
        own = slice(0) if row is None else slice(*self._offsets[row : row + 2])
        if not len(numbers := self._numbers[own]):
            return np.zeros(len(features))
        places = np.minimum(numbers.searchsorted(features), len(numbers) - 1)
        return np.where(numbers[places] == features, self._feature_counts[own][places], 0.0)
