"""What a transformer learns from labelled texts: which pieces to heed, and what they say."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.neural.bilstm.network import export_linear
from syntagma.neural.transformer.network import Body, presence
from syntagma.neural.transformer.training import Objective
from syntagma.neural.transformer.windows import Reading

_BARRED = -1e4


class LabelObjective(Objective):
    """Each piece gives logits and a weight, and the text's logits are their weighted mean."""

    def __init__(
        self,
        body: Body,
        readings: Sequence[Reading],
        targets: Floats | Array,
        *,
        multi_label: bool = False,
        rivals: Array | None = None,
        weights: Floats | None = None,
        smoothing: float = 0.0,
    ) -> None:
        """`targets` is [readings, labels], and so is `rivals`: the labels that a text is about.

        Each window of a long text is an example of its own.
        """
        super().__init__()
        parts = [reading.parts(body.window) for reading in readings]
        owners = np.repeat(np.arange(len(parts)), [len(own) for own in parts])
        self._readings = [part for own in parts for part in own]
        self.lengths = np.array([len(reading) for reading in self._readings])
        self._owners = torch.from_numpy(owners)
        self._targets = torch.tensor(targets)
        self._rivals = torch.tensor(np.ones(targets.shape, bool) if rivals is None else rivals)
        self._weights = torch.tensor(np.ones(len(parts)) if weights is None else weights).float()
        self._multi_label, self._smoothing = multi_label, smoothing

        self.body = body
        self.head = nn.Linear(body.config.hidden_size, 1 + targets.shape[1])
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def logits(self, readings: Sequence[Reading]) -> Tensor:
        outputs = self.head(self.body(readings)).float()
        shares = outputs[..., 0].masked_fill(~presence(readings), _BARRED).softmax(-1)
        logits: Tensor = (shares[..., None] * outputs[..., 1:]).sum(1)
        return logits

    def loss(self, batch: Ints) -> Tensor:
        logits = self.logits([self._readings[index] for index in batch])
        owners = self._owners[batch]
        targets, rivals = self._targets[owners].float(), self._rivals[owners]
        if self._multi_label:
            losses = functional.binary_cross_entropy_with_logits(logits, targets, reduction="none")
        else:
            targets = targets.lerp(rivals / rivals.sum(1, keepdim=True), self._smoothing)
            losses = -targets * logits.masked_fill(~rivals, _BARRED).log_softmax(-1)
        return (losses.sum(1) * self._weights[owners]).mean()

    def export(self, name: str) -> dict[str, Array]:
        return export_linear(name, self.head)
