"""Logistic regression over a text's vector and n-grams, with a gate for text out of scope."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from syntagma.core.algorithm import Progress, ignore_progress, stage
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.weights import read_weights
from syntagma.numeric.matrices import (
    Matrix,
    cell_rows,
    column_sums,
    presence,
    sparse,
    stack,
    with_values,
)
from syntagma.numeric.probability import calibrate, probabilities
from syntagma.numeric.solvers import solve_l2
from syntagma.tasks.classify.features.examples import folds
from syntagma.tasks.classify.features.ngrams import Ngrams, is_character_ngram
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.understanding.scope import Gate, Neighbours, fit_gate

_NGRAMS = Ngrams(words=2, characters=4)
_NGRAM_LENGTH = 0.7  # of a text's n-gram features together, beside its vector's 1
_CHARACTER_SCALE = 0.5
_COST = 10.0
_USUAL_SLOPE = 2.0  # the penalty leaves logits about half as large as they should be
_KEEPS_SINGLETONS_UP_TO = 3000  # texts
_MAX_WEIGHTS = 8_000_000  # n-grams times intents
_ENOUGH_HELD_OUT = 2000
_FEWEST_TO_HOLD_OUT = 3  # examples of an intent


class Texts(NamedTuple):
    texts: Sequence[str]
    vectors: Floats  # [texts, dimensions]

    def rows(self, rows: Ints) -> "Texts":
        return Texts([self.texts[row] for row in rows], self.vectors[rows])


@dataclass(frozen=True)
class _Features:
    vocabulary: Vocabulary
    scales: Floats  # [n-grams]

    @classmethod
    def learn(cls, texts: Sequence[str], intents: int) -> Self:
        min_count = 1 if len(texts) <= _KEEPS_SINGLETONS_UP_TO else 2
        most = _MAX_WEIGHTS // intents
        vocabulary = Vocabulary.of(_NGRAMS, texts, min_count=min_count, most=most)
        having = column_sums(presence(vocabulary.count(texts)))
        scales = 1 + np.log((1 + len(texts)) / (1 + having))
        scales[is_character_ngram(vocabulary.keys)] *= _CHARACTER_SCALE
        return cls(vocabulary, scales.astype(np.float32))

    def of(self, texts: Texts) -> Matrix:
        """Sparse throughout, because a dense product would round by the size of the batch."""
        counts = self.vocabulary.count(texts.texts)
        values, rows = self.scales[counts.indices], cell_rows(counts)
        lengths = np.sqrt(np.bincount(rows, values**2))[rows]
        ngrams = with_values(counts, _NGRAM_LENGTH * values / np.maximum(lengths, 1e-9))
        return stack([ngrams, sparse(texts.vectors)], side_by_side=True)


@dataclass(frozen=True)
class IntentClassifier:
    features: _Features
    weights: Floats  # [n-grams + dimensions, intents]
    bias: Floats
    neighbours: Neighbours
    gate: Gate

    def scores(self, texts: Texts) -> Floats:
        """Probabilities [texts, intents + 1]. The last is that of being out of scope."""
        chances = probabilities((self.features.of(texts) @ self.weights + self.bias).astype(float))
        inside = self.gate.in_scope(self.neighbours.evidence(texts.vectors, chances))[:, None]
        return np.hstack((chances * inside, 1 - inside))

    def arrays(self) -> dict[str, Array]:
        return {
            "ngram_keys": self.features.vocabulary.keys,
            "ngram_scales": self.features.scales,
            "intent_weights": self.weights.astype(np.float16),
            "intent_bias": self.bias.astype(np.float16),
            **self.neighbours.arrays(),
            **self.gate.arrays(),
        }

    @classmethod
    def load(cls, artifact: Artifact, intents: int, dimensions: int) -> Self:
        keys = artifact.array("ngram_keys", np.uint64, (None,))
        scales = artifact.bounded("ngram_scales", np.float32, (len(keys),))
        return cls(
            _Features(Vocabulary(_NGRAMS, keys), scales),
            read_weights(artifact, "intent_weights", len(keys) + dimensions, intents),
            read_weights(artifact, "intent_bias", intents),
            Neighbours.load(artifact, intents, dimensions),
            Gate.load(artifact),
        )


def name_as_text(intent: str) -> str:
    """`cardArrival` and `card_arrival` say "card arrival", which is one more example."""
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", intent).strip().lower()


def fit_intents(
    examples: Texts,
    intents: Ints,
    outside: Texts,
    background: Texts,
    *,
    written: int,
    share_outside: float,
    seed: int,
    progress: Progress,
) -> tuple[IntentClassifier, float | None]:
    """The classifier, and its accuracy on held-out examples if there were enough to hold any out.

    The first `written` examples are the user's, and the rest are names of intents. `outside` is
    what the user called out of scope, and `background` is text on all sorts of subjects.
    """
    targets = np.arange(intents.max() + 1) == intents[:, None]
    features = _Features.learn(examples.texts, targets.shape[1])
    matrix = features.of(examples)

    def solve(rows: Ints, progress: Progress = ignore_progress) -> tuple[Floats, Floats]:
        costs = np.full(len(rows), _COST)
        weights, bias = solve_l2(
            matrix[rows],
            targets[rows],
            costs,
            multi_label=False,
            seed=seed,
            progress=progress,
            tolerance=0.1,
        )
        return weights * _USUAL_SLOPE, bias * _USUAL_SLOPE

    everything = np.arange(len(intents))
    trials: list[tuple[Ints, Floats, Neighbours]] = []
    for held in _held_out(examples.texts[:written], targets[:written], seed):
        progress(len(trials) / 10, "Holding out examples")
        kept = np.setdiff1d(everything, held)
        weights, bias = solve(kept)
        near = Neighbours.of(examples.vectors[kept], intents[kept], outside.vectors)
        trials.append((held, matrix[held] @ weights + bias, near))
    weights, bias = solve(everything, stage(progress, 0.5, 1))

    accuracy, inside = None, []
    if trials:
        held = np.concatenate([rows for rows, _, _ in trials])
        logits = np.concatenate([own for _, own, _ in trials])
        slope, _ = calibrate(logits, targets[held], np.ones(len(held)), multi_label=False)
        weights, bias = weights * slope, bias * slope
        accuracy = float(np.mean(logits.argmax(axis=1) == intents[held]))
        inside = [
            near.evidence(examples.vectors[rows], probabilities(own * slope))
            for rows, own, near in trials
        ]

    neighbours = Neighbours.of(examples.vectors, intents, outside.vectors)

    def evidence(texts: Texts, *, are_outside: bool = False) -> Floats:
        chances = probabilities(features.of(texts) @ weights + bias)
        return neighbours.evidence(texts.vectors, chances, are_outside=are_outside)

    gate = fit_gate(
        inside, evidence(outside, are_outside=True), evidence(background), share_outside
    )
    return IntentClassifier(features, weights, bias, neighbours, gate), accuracy


def _held_out(texts: Sequence[str], targets: Array, seed: int) -> list[Ints]:
    """Rows to hold out in turn. No intent is ever left without an example."""
    chosen: list[Ints] = []
    counts, intents = targets.sum(axis=0), targets.argmax(axis=1)
    for kept, held in folds(texts, targets, seed):
        can_spare = (counts >= _FEWEST_TO_HOLD_OUT) & targets[kept].any(axis=0)
        if len(rows := held[can_spare[intents[held]]]):
            chosen.append(rows)
        if sum(map(len, chosen)) >= _ENOUGH_HELD_OUT:
            break
    return chosen
