"""Whether a text is in scope, judged by how close it is to the examples.

A softmax must choose some intent, however few there are, so its confidence alone cannot say this.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.weights import read_weights
from syntagma.numeric.matrices import unit_rows
from syntagma.numeric.probability import cross_entropy, probabilities

_MAX_KEPT = 300  # vectors of one intent
_MAX_OUTSIDE = 2000
_SAME_TEXT = 0.999  # as a cosine
_USUAL_BOUNDARY = 0.42

# For closeness, doubt between intents, closeness to out-of-scope examples, and a constant. The
# prior decides alone where there are too few examples to hold any out.
_PRIOR = np.array([20.0, 0.5, -20.0, 0.0])
_PRIOR_SPREAD = np.array([5.0, 0.5, 5.0, 1.5])
_SURELY_OUTSIDE = 0.15  # background text that is closer than this to the boundary may be in scope


@dataclass(frozen=True)
class Neighbours:
    vectors: Floats  # [examples, dimensions], by intent, and then those out of scope
    ends: Ints  # [intents], of each one's rows

    @classmethod
    def of(cls, vectors: Floats, intents: Ints, outside: Floats) -> Self:
        groups = [_spread(vectors[intents == own], _MAX_KEPT) for own in range(intents.max() + 1)]
        ends = np.cumsum(list(map(len, groups)), dtype=np.int64)
        return cls(np.concatenate([*groups, _spread(outside, _MAX_OUTSIDE)]), ends)

    @cached_property
    def _groups(self) -> list[Floats]:
        return np.split(self.vectors, self.ends)

    @cached_property
    def _centres(self) -> Floats:
        return unit_rows(np.array([group.mean(axis=0) for group in self._groups[:-1]]))

    def evidence(self, vectors: Floats, chances: Floats, *, are_outside: bool = False) -> Floats:
        """[texts, 4], as `_PRIOR` lists. With `are_outside`, a text is not its own neighbour."""
        evidence = np.ones((len(vectors), len(_PRIOR)))
        for row, vector, own in zip(evidence, vectors, chances, strict=True):
            intent = own.argmax()
            nearest = (self._groups[intent] @ vector).max()
            rivals = self._groups[-1] @ vector
            rival = rivals[rivals < _SAME_TEXT if are_outside else ...].max(initial=0)
            closeness = (nearest + max(self._centres[intent] @ vector, nearest - 0.2)) / 2
            row[:3] = closeness - _USUAL_BOUNDARY, np.log(own[intent]), max(rival - nearest, 0)
        return evidence

    def arrays(self) -> dict[str, Array]:
        return {"example_vectors": self.vectors.astype(np.float16), "example_ends": self.ends}

    @classmethod
    def load(cls, artifact: Artifact, intents: int, dimensions: int) -> Self:
        vectors = read_weights(artifact, "example_vectors", None, dimensions)
        ends = artifact.array("example_ends", np.int64, (intents,), within=range(len(vectors) + 1))
        if np.diff(ends, prepend=0).min() < 1:
            raise InvalidArtifactError("Array 'example_ends' leaves an intent without examples.")
        return cls(vectors, ends)


def _spread(vectors: Floats, most: int) -> Floats:
    rows = np.linspace(0, len(vectors) - 1, min(len(vectors), most)).round().astype(int)
    return vectors.take(rows, axis=0)


@dataclass(frozen=True)
class Gate:
    weights: Floats

    def in_scope(self, evidence: Floats) -> Floats:
        return probabilities((evidence * self.weights).sum(axis=1), multi_label=True)

    def arrays(self) -> dict[str, Array]:
        return {"gate": self.weights}

    @classmethod
    def load(cls, artifact: Artifact) -> Self:
        return cls(artifact.bounded("gate", np.float64, _PRIOR.shape))


def fit_gate(
    inside: Sequence[Floats], outside: Floats, background: Floats, share_outside: float
) -> Gate:
    """Fit the two sides as if equally common, and then shift to the share that is expected."""
    if not share_outside:
        return Gate(np.array([0.0, 0.0, 0.0, 50.0]))
    weights = _PRIOR.copy()
    if inside:
        positives = np.concatenate(inside)
        ceiling = max(float(np.quantile(positives[:, 0], 0.1)), _SURELY_OUTSIDE)
        negatives = np.concatenate([outside, background[background[:, 0] < ceiling]])
        if len(negatives):
            weights = _most_probable(positives, negatives)
    weights[-1] += np.log((1 - share_outside) / share_outside)
    return Gate(weights)


def _most_probable(positives: Floats, negatives: Floats) -> Floats:
    from scipy.optimize import minimize

    sizes = [len(positives), len(negatives)]
    evidence = np.concatenate([positives, negatives])
    targets = np.repeat([True, False], sizes)[:, None]
    costs = np.repeat(min(sizes) / np.array(sizes), sizes)

    def objective(steps: Floats) -> tuple[float, Floats]:
        logits = evidence @ (_PRIOR + steps * _PRIOR_SPREAD)
        losses, errors = cross_entropy(logits[:, None], targets, multi_label=True)
        gradient = (costs * errors[:, 0]) @ evidence * _PRIOR_SPREAD
        return costs @ losses + steps @ steps / 2, gradient + steps

    best = minimize(objective, np.zeros(len(_PRIOR)), jac=True, method="L-BFGS-B").x
    weights: Floats = _PRIOR + best * _PRIOR_SPREAD
    return weights
