"""Precision, recall and F1 of the things that a model finds in each row, such as spans or facts."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import TypeVar

import numpy as np

from syntagma.core.evaluation import Evaluation, mistakes_in
from syntagma.numeric.scores.labels import rates

Finding = TypeVar("Finding", bound=Hashable)


def score_findings(
    gold: Sequence[Collection[Finding]],
    predicted: Sequence[Collection[Finding]],
    label: Callable[[Finding], str],
    describe: Callable[[int, Finding], str] = lambda row, finding: str(finding),
) -> Evaluation:
    """A finding is right if the row's gold has an equal one. `describe` words it as a mistake."""
    wanted, given = ([dict.fromkeys(row) for row in side] for side in (gold, predicted))
    right = [a.keys() & b.keys() for a, b in zip(wanted, given, strict=True)]
    sides: list[Sequence[Collection[Finding]]] = [right, given, wanted]
    counts = np.array([[len(row) for row in side] for side in sides], np.int64).T
    by_label = [Counter(label(finding) for row in side for finding in row) for side in sides]
    per_label = {
        name: _scores(*(own[name] for own in by_label))
        for name in sorted(by_label[1] | by_label[2])
    }
    return Evaluation(
        metrics={**_scores(*counts.sum(axis=0).tolist()), "per_label": per_label},
        primary="f1",
        items=len(gold),
        rescore=lambda weights: float(rates(*weights @ counts)["f1"]),
        mistakes=lambda: mistakes_in(
            (row, [describe(row, own) for own in a], [describe(row, own) for own in b])
            for row, (a, b) in enumerate(zip(wanted, given, strict=True))
        ),
    )


def _scores(right: float, predicted: float, gold: float) -> dict[str, float]:
    return {**rates(right, predicted, gold), "support": gold}
