"""Precision, recall, F1, confusion and calibration of a classifier, single- or multi-label."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import InvalidInputError
from app.nlp.arrays import Array, Floats, Ints
from app.nlp.classify.classifier import Classifier
from app.nlp.classify.labels import LabelMatcher, quote_some
from app.nlp.corpus import Corpus, DatasetKind, LabelledText
from app.nlp.metrics.evaluation import Evaluation, Evaluator

CALIBRATION_BINS = 10
MAX_CONFUSION_LABELS = 200
_BATCH = 2000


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
        return float(_Rates.of(*self._counts(weights)).f1[self._in_dataset].mean())

    def metrics(self) -> dict[str, Any]:
        right, predicted, gold = self._counts(np.ones(len(self._exact)))
        rates = _Rates.of(right, predicted, gold)
        pooled = _Rates.of(right.sum(), predicted.sum(), gold.sum())
        return {
            "accuracy": float(self._exact.mean()),
            **{f"micro_{name}": float(rate) for name, rate in vars(pooled).items()},
            **{
                f"macro_{name}": float(rate[self._in_dataset].mean())
                for name, rate in vars(rates).items()
            },
            "per_class": {
                label: {name: float(rate[index]) for name, rate in vars(rates).items()}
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


@dataclass(frozen=True)
class _Rates:
    precision: Floats
    recall: Floats
    f1: Floats

    @classmethod
    def of(cls, right: Array, predicted: Array, gold: Array) -> "_Rates":
        """A rate with nothing to divide by is 0."""
        ratios = ((right, predicted), (right, gold), (2 * right, predicted + gold))
        return cls(*(part / np.where(whole > 0, whole, 1) for part, whole in ratios))


def _evaluate(model: Classifier, corpus: Corpus[LabelledText]) -> Evaluation:
    rows = corpus.rows
    index, unknown = _match_labels(model, rows)
    labels = [*model.labels, *unknown]
    warnings = []
    if unknown:
        warnings.append(
            f"The model has no label {quote_some(unknown)}; texts with one count as errors."
        )
    wanted = (
        item * len(labels) + index[label] for item, row in enumerate(rows) for label in row.labels
    )
    gold = np.unique(np.fromiter(wanted, np.int64))
    predicted, calibration = _predict(model, corpus.texts(), gold, len(labels))
    outcomes = Outcomes(labels, len(rows), gold, predicted)

    one_each = all(len(row.labels) == 1 for row in rows)
    confusion = None
    if one_each and not model.multi_label:
        if len(labels) <= MAX_CONFUSION_LABELS:
            confusion = outcomes.confusion()
        else:
            warnings.append(f"There is no confusion matrix above {MAX_CONFUSION_LABELS} labels.")
    elif not model.multi_label:
        warnings.append("The dataset is multi-label, but the model gives one label to each text.")
    return Evaluation(
        metrics=outcomes.metrics() | {"confusion": confusion, "calibration_error": calibration},
        primary="accuracy" if one_each else "macro_f1",
        items=len(rows),
        rescore=outcomes.accuracy if one_each else outcomes.macro_f1,
        warnings=tuple(warnings),
    )


def _match_labels(
    model: Classifier, rows: Sequence[LabelledText]
) -> tuple[dict[str, int], list[str]]:
    """Number each label of the dataset; those that the model lacks come after the model's own."""
    matcher = LabelMatcher(model.labels)
    found = {
        label: matcher.find(label) for label in sorted({x for row in rows for x in row.labels})
    }
    index = {label: position for label, position in found.items() if position is not None}
    unknown = [label for label in found if label not in index]
    if not index:
        raise InvalidInputError(
            f"dataset: none of its labels ({quote_some(unknown)}) is among the model's "
            f"({quote_some(model.labels)}). Rename them, or choose another dataset.",
            code="labels_do_not_match",
        )
    return index | {label: len(model.labels) + n for n, label in enumerate(unknown)}, unknown


def _predict(model: Classifier, texts: Sequence[str], gold: Ints, width: int) -> tuple[Ints, float]:
    """The given labels, coded as `gold` is, and the calibration error."""
    calibration = Calibration()
    predicted = []
    for first in range(0, len(texts), _BATCH):
        batch = model.predict(texts[first : first + _BATCH])
        scores, given = batch.scores, batch.given
        cells = (first + np.arange(len(scores)))[:, None] * width + np.arange(scores.shape[1])
        predicted.append(cells[given])
        judged = np.ones_like(given) if model.multi_label else given
        calibration.add(scores[judged], np.isin(cells[judged], gold))
    return np.concatenate(predicted), calibration.error()


CLASSIFIER_EVALUATOR = Evaluator((DatasetKind.LABELLED,), _evaluate)
