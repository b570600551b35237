"""Logistic regression on n-grams scaled by their naive Bayes ratios (Wang and Manning 2012)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from syntagma.core.algorithm import ignore_progress
from syntagma.core.arrays import Array, Floats
from syntagma.numeric.association import log_count_ratios
from syntagma.numeric.matrices import Matrix, cell_rows, sparse, with_values
from syntagma.numeric.solvers import solve_l2
from syntagma.tasks.sentiment.examples import Examples
from syntagma.tasks.sentiment.ngrams import Ngrams, length_discount
from syntagma.tasks.sentiment.params import SentimentParams
from syntagma.tasks.sentiment.polarity import polarities_of
from syntagma.tasks.sentiment.words import Texts

_LARGE_CORPUS = 1_000_000  # n-grams; above this, those in fewer than three texts are dropped
_SMOOTHING = 1.0


@dataclass(frozen=True)
class NgramModel:
    """The log-odds of each contrast are `scores * scales + biases`."""

    contrasts: Floats  # [contrasts, labels]: 1 for, -1 against, 0 for a label that takes no side
    weights: Array  # [n-grams, contrasts], int8
    scales: Floats  # [contrasts]
    biases: Floats  # [contrasts]


def train_ngrams(
    ngrams: Ngrams, texts: Texts, examples: Examples, labels: Sequence[str], params: SentimentParams
) -> NgramModel:
    found, bounds = ngrams.find(texts)
    fewest_texts = 3 if len(found) > _LARGE_CORPUS else 1
    kept = np.flatnonzero(np.bincount(found, minlength=ngrams.size) >= fewest_texts)
    ones, shape = np.ones(len(found), np.float32), (len(bounds) - 1, ngrams.size)
    present = sparse(ones, found, bounds.astype(np.int32), shape=shape)[:, kept]
    discounts = length_discount(np.diff(bounds))

    contrasts = _contrasts(labels)
    weights = np.zeros((ngrams.size, len(contrasts)), np.float32)
    biases = np.zeros(len(contrasts))
    for column, contrast in enumerate(contrasts):
        sides = contrast[examples.targets]
        rows = np.flatnonzero((examples.rivals & (contrast * sides[:, None] < 0)).any(axis=1))
        if len(np.unique(sides[rows])) == 2:
            weights[kept, column], biases[column] = _fit(
                present[rows], discounts[rows], sides[rows], examples.weights[rows], params
            )
    scales = np.maximum(np.abs(weights).max(axis=0), 1e-6) / 127
    return NgramModel(contrasts, np.rint(weights / scales).astype(np.int8), scales, biases)


def _contrasts(labels: Sequence[str]) -> Floats:
    """Sentiment is two questions: which way, and whether at all. Other labels face the rest."""
    if len(labels) == 2:
        return np.array([[-1.0, 1]])
    if polarities := polarities_of(labels):
        return np.array([[-1.0, 0, 1], [-1, 1, -1]])[:, polarities]
    return 2 * np.eye(len(labels)) - 1


def _fit(
    present: Matrix, discounts: Floats, sides: Floats, weights: Floats, params: SentimentParams
) -> tuple[Floats, float]:
    inside, outside = (
        _SMOOTHING + present.T @ (weights * (sides == side)).astype(np.float32) for side in (1, -1)
    )
    ratios = log_count_ratios(inside, outside, inside.sum() / (inside + outside).sum())
    fitted, bias = solve_l2(
        with_values(present, ratios[present.indices] * discounts[cell_rows(present)]),
        (sides == 1)[:, None],
        weights / params.regularization,
        multi_label=True,  # one sigmoid
        seed=params.seed,
        progress=ignore_progress,
    )
    return fitted[:, 0] * ratios, bias[0]
