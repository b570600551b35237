"""Scores a classifier, single- or multi-label, on labelled texts."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.numeric.scores.labels import Calibration, Outcomes
from syntagma.tasks.classify.classifier import Classifier
from syntagma.text.labels import LabelMatcher, quote_some

MAX_CONFUSION_LABELS = 200
_BATCH = 2000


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
        mistakes=partial(_mistakes, gold, predicted, labels),
    )


def _mistakes(gold: Ints, predicted: Ints, labels: Sequence[str]) -> Iterator[Mistake]:
    found: dict[int, Mistake] = {}
    for is_gold, cells in (
        (True, np.setdiff1d(gold, predicted)),
        (False, np.setdiff1d(predicted, gold)),
    ):
        for cell in cells.tolist():
            row, label = divmod(cell, len(labels))
            mistake = found.setdefault(row, Mistake(row, [], []))
            (mistake.expected if is_gold else mistake.found).append(labels[label])
    yield from found.values()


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
