"""What a transformer learns from tagged sentences: the state of each word, at its first piece."""

import math

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.bilstm.network import export_linear
from syntagma.neural.training import IGNORED
from syntagma.neural.transformer.network import Body, pad_rows, states_at
from syntagma.neural.transformer.training import Objective
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.tagging.tagger import Examples

_SMOOTHING = 0.01


class TagObjective(Objective):
    def __init__(self, body: Body, examples: Examples) -> None:
        super().__init__()
        self._sentences = [body.base.pieces.read_words(words) for words in examples.sentences]
        self._states = np.split(examples.states, offsets_of(examples.sentences)[1:-1])
        self.lengths = np.array([len(sentence.reading) for sentence in self._sentences])
        self.body = body
        self.head = nn.Linear(2 * body.config.hidden_size, len(examples.tagset.states))

    def loss(self, batch: Ints) -> Tensor:
        sentences = [self._sentences[index] for index in batch]
        readings = [sentence.reading for sentence in sentences]
        states = self.body(readings, self.body.config.middle_and_last())
        scores = self.head(states_at(states, [sentence.firsts for sentence in sentences]))
        targets = torch.from_numpy(pad_rows([self._states[index] for index in batch], IGNORED))
        summed = functional.cross_entropy(
            scores.flatten(0, 1).float(),
            targets.flatten(),
            reduction="sum",
            label_smoothing=_SMOOTHING,
        )
        # By the sentence: most words are easy, and would thin the loss beside other objectives'.
        return summed / len(batch) / math.sqrt(self.lengths[batch].mean())

    def export(self) -> dict[str, Array]:
        return export_linear("head", self.head)
