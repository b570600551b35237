"""Splitting a corpus into folds, and joining the folds' evaluations."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Mistake
from syntagma.text.overlap import fingerprints


def split_folds(
    corpus: Corpus[Any], folds: int, seed: int
) -> Iterator[tuple[Corpus[Any], Corpus[Any]]]:
    """Yield (train, test) for each fold."""
    for tested in fold_rows(corpus, folds, seed):
        trained = np.setdiff1d(np.arange(len(corpus.rows)), tested).tolist()
        train, test = ([corpus.rows[index] for index in own] for own in (trained, tested))
        yield Corpus(corpus.kind, train), Corpus(corpus.kind, test)


def fold_rows(corpus: Corpus[Any], folds: int, seed: int) -> list[list[int]]:
    """The indexes of each fold's rows.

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
    return [np.flatnonzero(fold_of_row == fold).tolist() for fold in range(folds)]


def join_folds(folds: Sequence[Evaluation], rows: Sequence[Sequence[int]] = ()) -> Evaluation:
    """One evaluation whose metrics are the folds' means. With `fold_rows`, it lists mistakes."""
    bounds = np.cumsum([fold.items for fold in folds])

    def rescore(weights: Floats) -> float:
        parts = zip(folds, np.split(weights, bounds[:-1]), strict=True)
        return fmean(fold.rescore(part) for fold, part in parts if part.any())

    def mistakes() -> Iterator[Mistake]:
        for fold, own in zip(folds, rows, strict=True):
            for mistake in fold.mistakes() if fold.mistakes else ():
                yield mistake._replace(row=own[mistake.row])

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
        mistakes=mistakes if rows and first.mistakes else None,
    )


def _stratum(row: object) -> tuple[str, ...]:
    return row.labels if isinstance(row, LabelledText) else ()
