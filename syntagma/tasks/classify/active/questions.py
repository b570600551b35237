"""Which documents and features are most worth a person's time (Settles 2011)."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.numeric.probability import probabilities
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.active.dualist import Annotations, fit
from syntagma.tasks.classify.active.pool import Pool
from syntagma.tasks.classify.features.selection import information_gain

_ENOUGH_DOCUMENTS = 3  # for a label that has no feature
_CANDIDATES = 5000
_SUGGESTED_ABOVE = 0.75  # of the feature's rate in its best label
_COMMON_SHARE = 0.3  # a word in more texts than this is a function word
_COMMON_TEXTS = 20


@dataclass(frozen=True)
class FeatureQuestion:
    text: str
    documents: int  # how many texts of the pool have it
    labels: list[int]  # that it seems to point to, best first


class Questions:
    """The model of one set of annotations, and what it would like to know next.

    Until every label has a feature or a few documents, the model's doubts mean nothing, so the
    documents are random and the features merely frequent.
    """

    def __init__(self, pool: Pool, said: Annotations, seed: int) -> None:
        self._pool = pool
        self.model = fit(pool.features, pool.frequencies, said)
        self.scores = probabilities(pool.features @ self.model.weights + self.model.bias)
        taught = said.features.shares.any(axis=0)
        taught |= said.documents.shares.sum(axis=0) >= _ENOUGH_DOCUMENTS
        self.is_informed = bool(taught.all())
        self._rates: Floats | None = None  # [features, labels]: the share of a label's texts
        if self.is_informed:
            doubt = -(self.scores * np.log(np.maximum(self.scores, 1e-300))).sum(axis=1)
            worth = self._weigh_features(said)
        else:
            doubt = np.random.default_rng(seed).random(len(self.scores))
            common = max(_COMMON_SHARE * len(self.scores), _COMMON_TEXTS)
            worth = np.where(pool.frequencies > common, 0, pool.frequencies)
        doubt[np.diff(pool.features.indptr) == 0] = -1  # its label would teach no word
        ranking = largest(doubt, len(doubt))
        self.documents: Ints = ranking[pool.askable[ranking]]  # most informative first
        self._features = largest(worth, len(worth))

    def features(self, count: int, answered: Collection[str]) -> list[FeatureQuestion]:
        """The most informative features not yet answered, taking each label in turn."""
        is_open = ~np.isin(self._features, self._pool.columns(list(answered)))
        columns = self._features[is_open][:_CANDIDATES]
        if self._rates is not None:
            best = self._rates[columns].argmax(axis=1)
            queues = [columns[best == label][:count] for label in range(self._rates.shape[1])]
            in_turn = [x for turn in zip_longest(*queues) for x in turn if x is not None]
            columns = np.array(in_turn, np.int64)
        columns = columns[:count]
        return [
            FeatureQuestion(text, int(self._pool.frequencies[column]), self._suggest(column))
            for column, text in zip(columns, self._pool.spell(columns), strict=True)
        ]

    def _weigh_features(self, said: Annotations) -> Floats:
        beliefs = self.scores.astype(np.float32)
        beliefs[said.documents.items] = said.documents.shares
        joint = (self._pool.features.T @ beliefs).astype(np.float64)
        sizes = beliefs.sum(axis=0, dtype=np.float64)
        self._rates = joint / np.maximum(sizes, 1)
        return information_gain(joint, sizes)

    def _suggest(self, column: int) -> list[int]:
        if self._rates is None:
            return []
        rates = self._rates[column]
        likely = int((rates > _SUGGESTED_ABOVE * rates.max()).sum())
        labels: list[int] = largest(rates, likely).tolist()
        return labels
