"""Precision, recall, F1, confusion and calibration of predicted labels."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints

CALIBRATION_BINS = 10

_Count = TypeVar("_Count", float, Array)


def rates(right: _Count, predicted: _Count, gold: _Count) -> dict[str, _Count]:
    """From counts, or from arrays of them. A rate with nothing to divide by is 0."""
    ratios = {
        "precision": (right, predicted),
        "recall": (right, gold),
        "f1": (2 * right, predicted + gold),
    }
    return {name: part / (whole + (whole == 0)) for name, (part, whole) in ratios.items()}


def pooled_rate(counts: Array, weights: Floats) -> float:
    """The share over all items of `counts` [items, (part, whole)], each counted by its weight."""
    part, whole = weights @ counts
    return float(part / whole) if whole else 0.0


class Calibration:
    """Expected calibration error (Naeini et al. 2015) over equal bins, summed batch by batch."""

    def __init__(self) -> None:
        self._gaps = np.zeros(CALIBRATION_BINS)
        self._count = 0

    def add(self, confidence: Floats, correct: Array) -> None:
        bins = np.minimum((confidence * CALIBRATION_BINS).astype(np.int64), CALIBRATION_BINS - 1)
        self._gaps += np.bincount(bins, confidence - correct, CALIBRATION_BINS)
        self._count += len(confidence)

    def error(self) -> float:
        return float(np.abs(self._gaps).sum() / max(self._count, 1))


def calibration_error(confidence: Floats, correct: Array) -> float:
    """The mean gap between how sure a model was, [decisions], and whether it was right."""
    calibration = Calibration()
    calibration.add(confidence, correct)
    return calibration.error()


class Outcomes:
    """The labels that were wanted and given, each coded as `item * len(labels) + label`."""

    def __init__(self, labels: Sequence[str], items: int, gold: Ints, predicted: Ints) -> None:
        self._labels = labels
        self._gold, self._predicted, self._right = (
            np.divmod(cells, len(labels))
            for cells in (gold, predicted, np.intersect1d(gold, predicted))
        )
        self._exact = np.ones(items)
        self._exact[np.setxor1d(gold, predicted) // len(labels)] = 0
        # Averaging over the dataset's labels alone keeps two models' macro scores comparable.
        self._in_dataset = np.unique(self._gold[1])

    def accuracy(self, weights: Floats) -> float:
        return float(weights @ self._exact / weights.sum())

    def macro_f1(self, weights: Floats) -> float:
        return float(rates(*self._counts(weights))["f1"][self._in_dataset].mean())

    def metrics(self) -> dict[str, Any]:
        right, predicted, gold = self._counts(np.ones(len(self._exact)))
        each = rates(right, predicted, gold)
        pooled = rates(right.sum(), predicted.sum(), gold.sum())
        return {
            "accuracy": float(self._exact.mean()),
            **{f"micro_{name}": float(rate) for name, rate in pooled.items()},
            **{f"macro_{name}": float(own[self._in_dataset].mean()) for name, own in each.items()},
            "per_class": {
                label: {name: float(own[index]) for name, own in each.items()}
                | {"support": int(gold[index])}
                for index, label in enumerate(self._labels)
            },
        }

    def confusion(self) -> dict[str, Any]:
        """For outcomes with one gold and one predicted label to each item."""
        size = len(self._labels)
        matrix = np.bincount(self._gold[1] * size + self._predicted[1], minlength=size * size)
        return {
            "labels": list(self._labels),
            "rows": "gold",
            "columns": "predicted",
            "matrix": matrix.reshape(size, size).tolist(),
        }

    def _counts(self, weights: Floats) -> list[Array]:
        return [
            np.bincount(labels, weights[items], len(self._labels))
            for items, labels in (self._right, self._predicted, self._gold)
        ]
