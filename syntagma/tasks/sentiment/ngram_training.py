"""Logistic regression on n-grams scaled by their naive Bayes ratios (Wang and Manning 2012)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from syntagma.core.arrays import Array, Floats
from syntagma.tasks.sentiment.examples import Examples
from syntagma.tasks.sentiment.ngrams import Ngrams, length_discount
from syntagma.tasks.sentiment.params import ProductParams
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
    ngrams: Ngrams, texts: Texts, examples: Examples, labels: Sequence[str], params: ProductParams
) -> NgramModel:
    found, bounds = ngrams.find(texts)
    fewest_texts = 3 if len(found) > _LARGE_CORPUS else 1
    kept = np.flatnonzero(np.bincount(found, minlength=ngrams.size) >= fewest_texts)
    present = sparse.csr_array(
        (np.ones(len(found), np.float32), found, bounds.astype(np.int32)),
        shape=(len(bounds) - 1, ngrams.size),
    )[:, kept]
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
    present: sparse.csr_array,
    discounts: Floats,
    sides: Floats,
    weights: Floats,
    params: ProductParams,
) -> tuple[Floats, float]:
    counts_for, counts_against = (
        _SMOOTHING + present.T @ (weights * (sides == side)).astype(np.float32) for side in (1, -1)
    )
    ratios = np.log(counts_for / counts_for.sum() * counts_against.sum() / counts_against)
    present.data = ratios[present.indices] * np.repeat(discounts, np.diff(present.indptr))
    regression = LogisticRegression(
        C=1 / params.regularization,
        solver="liblinear",
        dual=True,
        tol=0.1,
        max_iter=20,
        random_state=params.seed,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        regression.fit(present, sides, weights)
    return regression.coef_[0] * ratios, regression.intercept_[0]
