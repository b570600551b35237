"""A BiLSTM over a transformer's states, as PyTorch trains it. `word_inputs.py` serves it."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from syntagma.core.arrays import Array, Ints
from syntagma.neural.bilstm.network import WordNetwork, as_array, export_linear
from syntagma.neural.bilstm.word_features import INPUT_SIZE
from syntagma.neural.transformer.endings import ENDING_BUCKETS, ENDING_SIZE, ending_buckets
from syntagma.neural.transformer.network import Body, pad_rows, states_at
from syntagma.neural.transformer.pieces import WordReading

_HIDDEN_SIZE = 190  # two less than a multiple of 16 serves fastest


class TransformerWordNetwork(WordNetwork):
    """A word's vector comes from two layers at its first piece, and from its ending."""

    def __init__(self, body: Body, dropout: float) -> None:
        super().__init__(1, _HIDDEN_SIZE, dropout)
        self.sentences: list[WordReading] = []
        self._endings: list[Ints] = []
        self.body = body
        self.endings = nn.Embedding(ENDING_BUCKETS, ENDING_SIZE)
        nn.init.normal_(self.endings.weight, std=0.05)
        self.projection = nn.Linear(2 * body.config.hidden_size + ENDING_SIZE, INPUT_SIZE)

    def number(self, words: Sequence[str]) -> Ints:
        """A word's vector depends on its whole sentence, so each gets the sentence's number."""
        self.sentences.append(self.body.base.pieces.read_words(words))
        self._endings.append(ending_buckets(words))
        return np.full(len(words), len(self.sentences) - 1)

    def _embed(self, words: Tensor) -> Tensor:
        numbers = words[0].tolist()
        sentences = [self.sentences[number] for number in numbers]
        readings = [sentence.reading for sentence in sentences]
        states = self.body(readings, self.body.config.middle_and_last())
        firsts = states_at(states, [sentence.firsts for sentence in sentences])
        buckets = torch.from_numpy(pad_rows([self._endings[number] for number in numbers]))
        endings = self.endings(buckets).sum(2).to(firsts.dtype)
        inputs: Tensor = self.projection(torch.cat([firsts, endings], dim=-1))
        return inputs.transpose(0, 1).float()

    def export(self) -> dict[str, Array]:
        return {
            "encoder.endings": as_array(self.endings.weight),
            **export_linear("encoder.projection", self.projection),
            **super().export(),
        }
