"""Naive Bayes from labelled documents, labelled features and an unlabelled pool.

This is DUALIST (Settles 2011), but for one thing: labelled documents also have a say in the
first guess at the pool's labels, where the paper listens to labelled features alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from syntagma.core.algorithm import Params, Trained, Training, ignore_progress
from syntagma.core.arrays import Floats, Ints
from syntagma.core.corpus import ANY_KIND
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import Matrix
from syntagma.numeric.probability import probabilities
from syntagma.numeric.solvers import solve_l2
from syntagma.tasks.classify.active.pool import Pool
from syntagma.tasks.classify.linear.model import (
    Linear,
    Weighting,
    linear_algorithm,
    linear_artifact,
)
from syntagma.text.labels import Label, quote_some, refuse_lookalikes
from syntagma.text.plain_models import reading_plainly

MAX_POOL_LABELS = 50

FEATURE_PRIOR = 50
LABELLED_WEIGHT = 5
UNLABELLED_WEIGHT = 0.5

# How the two sources of the first guess are blended. Naive Bayes is too sure of itself, and
# logistic regression on a few rows too timid.
_TRUST_IN_FEATURES = 0.3
_TRUST_IN_DOCUMENTS = 3.0
_DOCUMENT_COST = 8.0


@dataclass(frozen=True)
class Votes:
    """The rows or columns that were labelled, each with every label's share of its votes."""

    items: Ints
    shares: Floats  # [items, labels]

    @classmethod
    def count(cls, by_label: Sequence[Sequence[int] | Ints]) -> Self:
        """Items of -1, which stand for features that the pool lacks, are left out."""
        voted = np.concatenate([np.asarray(items, np.int64) for items in by_label])
        labels = np.repeat(np.arange(len(by_label)), [len(items) for items in by_label])
        items, positions = np.unique(voted[voted >= 0], return_inverse=True)
        tally = np.zeros((len(items), len(by_label)))
        np.add.at(tally, (positions, labels[voted >= 0]), 1)
        return cls(items, tally / tally.sum(axis=1, keepdims=True))


@dataclass(frozen=True)
class Annotations:
    """All that people have said about a pool."""

    documents: Votes
    features: Votes

    @classmethod
    def of(
        cls,
        pool: Pool,
        labels: Sequence[str],
        documents: Mapping[str, Sequence[int]],
        features: Mapping[str, Sequence[str]],
    ) -> Self:
        return cls(
            Votes.count([documents.get(label, ()) for label in labels]),
            Votes.count([pool.columns(features.get(label, ())) for label in labels]),
        )


def fit(counts: Matrix, frequencies: Floats, said: Annotations) -> Linear:
    """One step of EM over counts [texts, features], from a first guess at every text's label."""
    pseudo_counts = np.ones((counts.shape[1], said.features.shares.shape[1]))
    pseudo_counts[said.features.items] += FEATURE_PRIOR * said.features.shares
    guess = (counts @ _log_likelihoods(pseudo_counts)).astype(np.float64)
    if said.documents.shares.any(axis=0).sum() > 1:
        by_documents = _guess_from_documents(counts, frequencies, said.documents)
        guess = _TRUST_IN_FEATURES * guess + _TRUST_IN_DOCUMENTS * by_documents

    weights = UNLABELLED_WEIGHT * probabilities(guess)
    weights[said.documents.items] = LABELLED_WEIGHT * said.documents.shares
    expected_counts = pseudo_counts + counts.T @ weights.astype(np.float32)
    priors = np.log(1 + weights.sum(axis=0))
    return Linear(Weighting("presence"), _log_likelihoods(expected_counts), priors)


def _log_likelihoods(counts: Floats) -> Floats:
    logs = np.log(counts / counts.sum(axis=0))
    centred: Floats = (logs - logs.mean(axis=1, keepdims=True)).astype(np.float32)
    return centred


def _guess_from_documents(counts: Matrix, frequencies: Floats, documents: Votes) -> Floats:
    """Logits for the whole pool, from logistic regression on its labelled documents."""
    scales = np.sqrt(1 + np.log(counts.shape[0] / frequencies)).astype(np.float32)
    # Documents are chosen for being hard, so their label shares say little about the pool's.
    sizes = documents.shares.sum(axis=0)
    balance = documents.shares @ (sizes[sizes > 0].mean() / np.maximum(sizes, 1))
    weights, _ = solve_l2(
        Weighting("presence", scales)(counts[documents.items]),
        documents.shares,
        _DOCUMENT_COST * balance,
        multi_label=False,
        seed=0,
        progress=ignore_progress,
    )
    lengths = np.maximum(np.sqrt(counts @ scales**2), 1e-6)
    logits: Floats = counts @ (weights * scales[:, None]) / lengths[:, None]
    # A label without documents has lost every contest so far; its features must speak for it.
    logits[:, sizes == 0] = logits[:, sizes > 0].mean(axis=1, keepdims=True)
    return logits


class DualistParams(Params):
    documents: dict[Label, list[Annotated[int, Field(ge=0, lt=2**31)]]] = Field(
        default_factory=dict,
        max_length=MAX_POOL_LABELS,
        description="For each label, rows of the dataset, counted from 0. Each mention is a vote.",
    )
    features: dict[Label, list[Annotated[str, Field(max_length=200)]]] = Field(
        default_factory=dict,
        max_length=MAX_POOL_LABELS,
        description="For each label, words and pairs of words that point to it.",
    )
    rows: int | None = Field(
        None,
        ge=1,
        lt=2**31,
        description="The size of the dataset that `documents` refers to; another is refused.",
    )

    def labels(self) -> list[str]:
        return list(self.documents | self.features)

    @model_validator(mode="after")
    def _teaches_every_label(self) -> Self:
        labels = self.labels()
        refuse_lookalikes(labels)
        if not 2 <= len(labels) <= MAX_POOL_LABELS:
            raise ValueError(f"`documents` and `features` must name 2 to {MAX_POOL_LABELS} labels")
        if bare := [x for x in labels if not self.documents.get(x) and not self.features.get(x)]:
            raise ValueError(f"no document or feature has the label {quote_some(bare)}")
        return self


def absent_features_warning(pool: Pool, phrases: Sequence[str]) -> tuple[str, ...]:
    absent = [
        text for text, column in zip(phrases, pool.columns(phrases), strict=True) if column < 0
    ]
    if not absent:
        return ()
    return (f"Not among the dataset's words and word pairs, so unused: {quote_some(absent)}.",)


def _train(training: Training, params: DualistParams) -> Trained:
    texts = training.train.texts()
    last = max((row for rows in params.documents.values() for row in rows), default=-1)
    if last >= 0 and params.rows not in (None, len(texts)):
        raise InvalidInputError(
            f"params.documents: it refers to a dataset of {params.rows:,} rows, and this one has "
            f"{len(texts):,}. Train on the dataset that was labelled, and evaluate without folds."
        )
    if last >= len(texts):
        raise InvalidInputError(
            f"params.documents: there is no row {last}; the dataset has rows 0 to {len(texts) - 1}."
        )
    training.progress(0, "Counting words")
    pool = Pool.of(texts)
    said = Annotations.of(pool, params.labels(), params.documents, params.features)
    linear = fit(pool.features, pool.frequencies, said)
    metrics = {
        "rows": len(texts),
        "labelled_documents": len(said.documents.items),
        "labelled_features": len(said.features.items),
    }
    phrases = [phrase for phrases in params.features.values() for phrase in phrases]
    artifact = linear_artifact(params.labels(), pool.vocabulary, linear)
    return Trained(artifact, metrics, absent_features_warning(pool, phrases))


DUALIST = reading_plainly(
    linear_algorithm(
        name="dualist",
        summary="Naive Bayes from a few labelled words and rows of an unlabelled dataset.",
        params=DualistParams,
        train=_train,
        trains_on=ANY_KIND,
    )
)
