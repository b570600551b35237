"""What a transformer learns about meaning: a teacher's vectors, and scores for pairs of texts."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from syntagma.core.arrays import Ints
from syntagma.core.corpus import Pair
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.network import Body, presence
from syntagma.neural.transformer.training import Objective
from syntagma.neural.transformer.windows import Reading
from syntagma.text.normalize import normalize

_TEACHER_WEIGHT = 10.0  # cosine distances are small beside the other losses
_RANKING_SCALE = 20.0


class TeacherObjective(Objective):
    """Keeps each text's vector close to the one that another base gives (Reimers et al. 2020)."""

    def __init__(
        self, body: Body, teacher: Base, texts: Sequence[str], piece_weight: float = 0.0
    ) -> None:
        """`piece_weight` also holds each piece's state, which says more but leaves less free."""
        super().__init__()
        readings = (body.base.pieces.read(normalize(text)) for text in texts)
        self._readings = [part for reading in readings for part in reading.parts(body.window)]
        self.lengths = np.array([len(reading) for reading in self._readings])
        self._piece_weight = piece_weight
        self.body = body
        self.teacher = Body(teacher, body.window, rank=None).requires_grad_(False)

    def loss(self, batch: Ints) -> Tensor:
        readings = [self._readings[index] for index in batch]
        with torch.no_grad():
            wanted = self.teacher(readings).float()
        states = self.body(readings).float()
        cosines = (_unit_means(states, readings) * _unit_means(wanted, readings)).sum(-1)
        loss = 1 - cosines.mean()
        if self._piece_weight:
            by_piece = functional.cosine_similarity(states, wanted, dim=-1)[presence(readings)]
            loss = loss + self._piece_weight * (1 - by_piece.mean())
        return _TEACHER_WEIGHT * loss


class PairObjective(Objective):
    """Of any two pairs, the one with the higher score should have the higher cosine (CoSENT).

    If all scores are equal, the pairs are matches, and the rest of a batch serves as mismatches.
    """

    def __init__(self, body: Body, pairs: Sequence[Pair], weight: float = 1.0) -> None:
        super().__init__()
        read = body.base.pieces.read
        self._pairs = [(read(normalize(pair.a)), read(normalize(pair.b))) for pair in pairs]
        self._scores = torch.tensor([pair.score for pair in pairs], dtype=torch.float64)
        self.lengths = np.array([2 * max(map(len, pair)) for pair in self._pairs])
        self._all_match = len({pair.score for pair in pairs}) == 1
        self._weight = weight
        self.body = body

    def loss(self, batch: Ints) -> Tensor:
        readings = [reading for index in batch for reading in self._pairs[index]]
        vectors = _unit_means(self.body(readings).float(), readings)
        if self._all_match:
            logits = _RANKING_SCALE * (vectors[::2] @ vectors[1::2].T).float()
            return self._weight * functional.cross_entropy(logits, torch.arange(len(batch)))
        cosines, scores = (vectors[::2] * vectors[1::2]).sum(-1), self._scores[batch]
        excess = _RANKING_SCALE * (cosines[:, None] - cosines)[scores[:, None] < scores]
        return self._weight * functional.pad(excess, (1, 0)).logsumexp(0)


def _unit_means(states: Tensor, readings: Sequence[Reading]) -> Tensor:
    return functional.normalize((states * presence(readings)[..., None]).sum(1), dim=-1)
