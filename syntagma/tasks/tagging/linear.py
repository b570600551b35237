"""The part of a CRF that weighs sparse features."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.weights import read_weights
from syntagma.numeric import chain
from syntagma.numeric.key_table import KeyIndex
from syntagma.numeric.top_k import largest

_RATE = 0.2
_FIRST_SQUARE = 0.05  # damps AdaGrad's first step, which is otherwise whole for any gradient
_MAX_WEIGHTS = 2**26  # features times states; past it, the rarest features are left out
_SMALLEST_WEIGHT = 0.03
_MIN_UPDATES = 300  # so that a handful of sentences is learnt too


@dataclass
class FeatureWeights:
    keys: Array  # uint64 [features], ascending
    weights: Floats  # float32 [features, states]
    index: KeyIndex = field(init=False)

    def __post_init__(self) -> None:
        self.index = KeyIndex(self.keys)

    def scores(self, keys: Array) -> Floats:
        return chain.feature_scores(self.index.find(keys), self.weights)

    def arrays(self) -> dict[str, Array]:
        return {"feature_keys": self.keys, "feature_weights": self.weights.astype(np.float16)}

    @classmethod
    def load(cls, artifact: Artifact, states: int) -> Self:
        keys = artifact.array("feature_keys", np.uint64, (None,))
        return cls(keys, read_weights(artifact, "feature_weights", len(keys), states))


def fit_features(
    keys: Array,
    bounds: Ints,
    gold: Ints,
    transitions: Floats,
    *,
    epochs: int,
    dropout: float,
    rng: np.random.Generator,
    progress: Progress,
    most: int | None = None,
) -> FeatureWeights:
    """Maximise the likelihood by AdaGrad, a sentence at a time. `transitions` is learnt in place.

    Dropping features at random (Wager, Wang and Liang 2013) takes the place of a penalty. Of
    more than `most` features, those are kept that moved the training scores furthest.
    """
    states, sentences = len(transitions) - 1, len(bounds) - 1
    known, rows = _number_features(keys, _MAX_WEIGHTS // states)
    weights = np.zeros((len(known), states), np.float32)
    squares = np.full_like(weights, _FIRST_SQUARE)
    transition_squares = np.ones_like(transitions)
    transition_rows = np.arange(states + 1, dtype=np.int32).reshape(-1, 1)
    epochs = max(epochs, _MIN_UPDATES // sentences)
    for epoch in range(epochs):
        kept = np.where(rng.random(rows.shape, np.float32) < dropout, chain.ABSENT, rows)
        rate = _RATE * min(1, 2 * (1 - epoch / epochs))
        loss = 0.0
        for sentence in rng.permutation(sentences):
            words = slice(bounds[sentence], bounds[sentence + 1])
            scores = chain.feature_scores(kept[words], weights)
            d_scores, d_transitions = np.zeros_like(scores), np.zeros_like(transitions)
            loss += chain.sentence_gradient(
                scores, transitions, gold[words], d_scores, d_transitions
            )
            chain.adagrad_step(weights, squares, kept[words], d_scores, rate)
            chain.adagrad_step(
                transitions, transition_squares, transition_rows, d_transitions, rate
            )
        progress((epoch + 1) / epochs, f"features, epoch {epoch + 1}: loss {loss / len(gold):.4f}")

    weights *= 1 - dropout
    weights[np.abs(weights) < _SMALLEST_WEIGHT] = 0
    useful = np.count_nonzero(weights, axis=1) > 0
    if most is not None and useful.sum() > most:
        counts = np.bincount(rows[rows != chain.ABSENT], minlength=len(known))
        useful[:] = False
        useful[largest(np.abs(weights).max(axis=1) * np.sqrt(counts), most)] = True
    useful[0] = True  # the table is never empty, even when there is only one tag to choose
    return FeatureWeights(known[useful], weights[useful])


def _number_features(keys: Array, limit: int) -> tuple[Array, Ints]:
    known, rows, counts = np.unique(keys, return_inverse=True, return_counts=True)
    if len(known) <= limit:
        return known, rows.reshape(keys.shape).astype(np.int32)
    known = np.sort(known[largest(counts, limit)])
    return known, KeyIndex(known).find(keys)
