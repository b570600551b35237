"""Scores values as TempEval-3 does: spans need only overlap, and then their values must agree."""

from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.values.extractor import AMOUNT_TYPES, TIME_TYPES, Value, ValueExtractor
from syntagma.tasks.values.rows import VALUES, LabelledValue, ValuesRow


class Pairing(NamedTuple):
    """A label and the value that overlaps it. Either may be missing."""

    label: LabelledValue | None
    found: Value | None

    @property
    def is_right(self) -> bool:
        label, found = self
        if label is None or found is None:
            return False
        if label.type in TIME_TYPES:
            return found.type in TIME_TYPES and label.value == found.value
        if label.type != found.type or label.unit not in (None, found.unit):
            return False
        if label.type in AMOUNT_TYPES:
            return amount_of(label.value) == amount_of(found.value)
        return label.value == found.value


def amount_of(text: str) -> Decimal | str:
    """So that 2.50 equals 2.5."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return text
    return number if number.is_finite() else text


def pair_up(labels: Sequence[LabelledValue], found: Sequence[Value]) -> Iterator[Pairing]:
    """Both are in order. Each label takes the first free value that overlaps it."""
    index = 0
    for label in labels:
        while index < len(found) and found[index].end <= label.start:
            yield Pairing(None, found[index])
            index += 1
        if index < len(found) and found[index].start < label.end:
            yield Pairing(label, found[index])
            index += 1
        else:
            yield Pairing(label, None)
    yield from (Pairing(None, own) for own in found[index:])


def _counts(pairs: Sequence[Pairing]) -> list[int]:
    """Right values, overlapping spans, exact spans, right types, values found, and labels."""
    both = [(label, found) for label, found in pairs if label and found]
    return [
        sum(pair.is_right for pair in pairs),
        len(both),
        sum((label.start, label.end) == found[:2] for label, found in both),
        sum(label.type == found.type for label, found in both),
        sum(pair.found is not None for pair in pairs),
        sum(pair.label is not None for pair in pairs),
    ]


def _per_type(pairs: Sequence[Pairing]) -> dict[str, dict[str, float]]:
    scores = {}
    for kind in sorted({own.type for pair in pairs for own in pair if own}):
        labelled = [pair for pair in pairs if pair.label and pair.label.type == kind]
        given = [pair for pair in pairs if pair.found and pair.found.type == kind]
        right = sum(pair.is_right for pair in labelled if pair.found and pair.found.type == kind)
        scores[str(kind)] = {**rates(right, len(given), len(labelled)), "support": len(labelled)}
    return scores


def _mistakes(rows: Sequence[ValuesRow], paired: Sequence[list[Pairing]]) -> Iterator[Mistake]:
    def described(text: str, own: LabelledValue | Value) -> str:
        meaning = " ".join(filter(None, (own.type, own.value, own.unit)))
        return f"{text[own.start : own.end]} ({own.start}-{own.end}): {meaning}"

    for index, (row, pairs) in enumerate(zip(rows, paired, strict=True)):
        if wrong := [pair for pair in pairs if not pair.is_right]:
            expected = [described(row.text, label) for label, _ in wrong if label]
            yield Mistake(index, expected, [described(row.text, own) for _, own in wrong if own])


def _evaluate(model: ValueExtractor, corpus: Corpus[ValuesRow]) -> Evaluation:
    paired = [list(pair_up(row.labelled, row.found_by(model))) for row in corpus.rows]
    counts = np.array([_counts(pairs) for pairs in paired], np.int64).reshape(-1, 6)
    right, overlapping, exact, typed, found, labelled = counts.sum(axis=0).tolist()
    metrics = {
        **{f"value_{name}": own for name, own in rates(right, found, labelled).items()},
        **{f"span_{name}": own for name, own in rates(overlapping, found, labelled).items()},
        "exact_span_f1": rates(exact, found, labelled)["f1"],
        "type_f1": rates(typed, found, labelled)["f1"],
        "support": labelled,
        "per_label": _per_type([pair for pairs in paired for pair in pairs]),
    }
    return Evaluation(
        metrics=metrics,
        primary="value_f1",
        items=len(paired),
        rescore=lambda weights: float(rates(*weights @ counts[:, [0, 4, 5]])["f1"]),
        mistakes=lambda: _mistakes(corpus.rows, paired),
    )


VALUE_EVALUATOR = Evaluator((VALUES,), _evaluate)
