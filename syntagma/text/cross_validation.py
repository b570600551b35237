"""Splitting a corpus into folds, and joining the folds' evaluations."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation
from syntagma.text.overlap import fingerprints


def split_folds(
    corpus: Corpus[Any], folds: int, seed: int
) -> Iterator[tuple[Corpus[Any], Corpus[Any]]]:
    """Yield (train, test) for each fold.

    Labels are spread evenly, and copies of one text stay in one fold, where they cannot leak.
    """
    _, firsts, group_of_row = np.unique(
        fingerprints(corpus.texts()), return_index=True, return_inverse=True
    )
    if len(firsts) < folds:
        raise InvalidInputError(
            f"folds: the dataset has {len(firsts)} distinct rows, too few for {folds} folds."
        )
    shuffled = np.random.default_rng(seed).permutation(len(firsts)).tolist()
    dealt = sorted(shuffled, key=lambda group: _stratum(corpus.rows[firsts.item(group)]))
    fold_of_row = (np.argsort(dealt) % folds)[group_of_row]
    for fold in range(folds):
        train, test = (
            Corpus(corpus.kind, [corpus.rows[index] for index in np.flatnonzero(chosen).tolist()])
            for chosen in (fold_of_row != fold, fold_of_row == fold)
        )
        yield train, test


def join_folds(folds: Sequence[Evaluation]) -> Evaluation:
    """One evaluation whose metrics are the folds' means."""
    bounds = np.cumsum([fold.items for fold in folds])

    def rescore(weights: Floats) -> float:
        parts = zip(folds, np.split(weights, bounds[:-1]), strict=True)
        return fmean(fold.rescore(part) for fold, part in parts if part.any())

    first = folds[0]
    means = {
        name: fmean(fold.metrics[name] for fold in folds)
        for name in first.metrics
        if all(isinstance(fold.metrics.get(name), int | float) for fold in folds)
    }
    return Evaluation(
        metrics={first.primary: None, **means},
        primary=first.primary,
        items=int(bounds[-1]),
        rescore=rescore,
        higher_is_better=first.higher_is_better,
        basis=" ".join(fold.basis or "" for fold in folds).strip() or None,
        warnings=tuple(dict.fromkeys(warning for fold in folds for warning in fold.warnings)),
    )


def _stratum(row: object) -> tuple[str, ...]:
    return row.labels if isinstance(row, LabelledText) else ()
