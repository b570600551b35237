"""What a transformer learns from a treebank: the biaffine parser's tags, lemmas and trees."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from syntagma.core.arrays import Ints
from syntagma.core.corpus import TreebankSentence
from syntagma.neural.training import IGNORED, pad
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import Objective
from syntagma.neural.transformer.word_network import TransformerWordNetwork
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.biaffine.network import ParserNetwork
from syntagma.tasks.parsing.biaffine.trainer import target_columns


class TreeObjective(Objective):
    def __init__(
        self,
        body: Body,
        main: Sequence[TreebankSentence],
        auxiliary: Sequence[TreebankSentence] = (),
        dropout: float = 0.15,
    ) -> None:
        super().__init__()
        sentences = [*main, *auxiliary]
        self.inventory = Inventory.of([word for sentence in sentences for word in sentence.words])
        encoder = TransformerWordNetwork(body, dropout)
        self.network = ParserNetwork(encoder, self.inventory)
        self._columns = target_columns(sentences, encoder, self.inventory)
        self._main = len(main)
        self.lengths = np.array([len(sentence.reading) for sentence in encoder.sentences])

    def loss(self, batch: Ints) -> Tensor:
        columns = [self._columns[index] for index in batch]
        words = torch.tensor([len(own) for own in columns])
        is_auxiliary = torch.tensor(batch >= self._main)
        return self.network.forward(pad(columns, IGNORED), words, is_auxiliary) / words.sum()
