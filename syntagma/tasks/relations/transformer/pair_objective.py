"""What a transformer learns from labelled pairs: one class for each marked pair of spans."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.bilstm.network import export_linear
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import Objective
from syntagma.tasks.relations.transformer.marking import POOLS, MarkedPair

_DROPOUT = 0.3
_SMOOTHING = 0.05
_SCALE = 0.25  # thousands of inputs would otherwise make each step of the head too large


class PairObjective(Objective):
    def __init__(
        self, body: Body, pairs: Sequence[MarkedPair], targets: Sequence[int], classes: int
    ) -> None:
        super().__init__()
        self._pairs, self._targets = pairs, torch.tensor(targets)
        self.lengths = np.array([len(pair.reading) for pair in pairs])
        self.body = body
        self.drop = nn.Dropout(_DROPOUT)
        self.head = nn.Linear(POOLS * body.config.hidden_size, classes)

    def loss(self, batch: Ints) -> Tensor:
        pairs = [self._pairs[index] for index in batch]
        states = self.body([pair.reading for pair in pairs]).float()
        shares = np.zeros((len(pairs), POOLS, states.shape[1]), np.float32)
        for own, pair in zip(shares, pairs, strict=True):
            for row, pool in zip(own, pair.pools, strict=True):
                row[pool] = _SCALE / (pool.stop - pool.start)
        with torch.autocast("cpu", enabled=False):
            logits = self.head(self.drop((torch.from_numpy(shares) @ states).flatten(1)))
        targets = self._targets[torch.from_numpy(batch)]
        return functional.cross_entropy(logits, targets, label_smoothing=_SMOOTHING)

    def export(self) -> dict[str, Array]:
        arrays = export_linear("head", self.head)
        return arrays | {"head.weight": arrays["head.weight"] * np.float16(_SCALE)}
