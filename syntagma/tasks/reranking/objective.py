"""What a cross-encoder learns: how relevant each text is, and which of a query's texts is best."""

import random
from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Ints
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import Objective
from syntagma.neural.transformer.windows import MARK, Reading
from syntagma.tasks.reranking.judgements import Judgements
from syntagma.tasks.reranking.shared_words import marked_windows
from syntagma.tasks.reranking.windowed import QUERY_CHARACTERS

_GROUP_SIZE = 4  # texts of one query that are compared at once
_LEAST_DOUBT = 0.005  # so that a relevance of 0 or 1 has finite odds
_POINTWISE_WEIGHT = 2.0


class RelevanceObjective(Objective):
    """Cross-entropy for each text alone, and among a group of one query's texts (ListNet)."""

    def __init__(self, body: Body, judged: Judgements, seed: int) -> None:
        super().__init__()
        self.body = body
        self.head = nn.Linear(body.config.hidden_size, 1)
        chance = random.Random(seed)
        self._groups = [
            ([self._window(query, text) for text in texts], [own[text] for text in texts])
            for query, own in judged.items()
            for texts in _groups(own, chance)
        ]
        self.lengths = np.array([len(own) * max(map(len, own)) for own, _ in self._groups])

    def loss(self, batch: Ints) -> Tensor:
        groups = [self._groups[index] for index in batch]
        readings = [reading for own, _ in groups for reading in own]
        states = self.body(readings).float()
        heads = torch.tensor([reading.head for reading in readings])[:, None]
        shares = (torch.arange(states.shape[1]) < heads) / heads
        with torch.autocast("cpu", enabled=False):
            logits = self.head((states * shares[..., None]).sum(1))[:, 0]
        losses = [
            _group_loss(own, torch.tensor(wanted))
            for own, (_, wanted) in zip(
                logits.split([len(g) for g, _ in groups]), groups, strict=True
            )
        ]
        return torch.stack(losses).mean()

    def _window(self, query: str, text: str) -> Reading:
        """Of a long text, the window that has the most of the query's words."""
        pieces, size = self.body.base.pieces, self.body.window
        windows = marked_windows(pieces, query[:QUERY_CHARACTERS], text, size)
        return max(windows, key=lambda window: int(window.rows[: window.head, MARK].sum()))


def _groups(relevance: dict[str, float], chance: random.Random) -> Iterator[list[str]]:
    """The texts are dealt out best first, so that each group has better and worse ones."""
    texts = sorted(chance.sample([*relevance], len(relevance)), key=lambda text: -relevance[text])
    count = -(-len(texts) // _GROUP_SIZE)
    return (texts[first::count] for first in range(count))


def _group_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    alone = functional.binary_cross_entropy_with_logits(logits, wanted)
    together = functional.cross_entropy(logits, wanted.logit(_LEAST_DOUBT).softmax(0))
    return _POINTWISE_WEIGHT * alone + together
