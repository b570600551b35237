"""The heads on the word encoder, as PyTorch trains them (after Dozat and Manning 2017)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array
from syntagma.neural.bilstm.network import WordNetwork, as_array, export_linear
from syntagma.neural.bilstm.word_features import INPUT_SIZE
from syntagma.neural.training import IGNORED
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.biaffine.layout import (
    ARC_SIZE,
    DISTANCE_BUCKETS,
    HIDDEN_LIMIT,
    RELATION_SIZE,
    TAG_SIZE,
    distance_buckets,
)

_SMOOTHING = 0.03
_LEMMA_WEIGHT = 0.5


class ParserNetwork(nn.Module):
    def __init__(self, encoder: WordNetwork, inventory: Inventory) -> None:
        super().__init__()
        self.encoder = encoder
        self.auxiliary_shift = nn.Parameter(torch.zeros(INPUT_SIZE))

        self.tag_hidden = nn.Linear(encoder.state_size + INPUT_SIZE, TAG_SIZE)
        self.tags = nn.Linear(TAG_SIZE, len(inventory.tags))
        self.lemma_rules = nn.Linear(TAG_SIZE, len(inventory.lemma_rules))
        upos = sorted({tag.upos for tag in inventory.tags})
        self._upos_of_tag = torch.tensor([upos.index(tag.upos) for tag in inventory.tags])
        self._tags_by_upos = functional.one_hot(self._upos_of_tag).float()

        self.arc_dependent = nn.Linear(encoder.state_size, ARC_SIZE)
        self.arc_head = nn.Linear(encoder.state_size, ARC_SIZE)
        # The biaffine product, and beside it how much each word likes each distance to its head.
        self.arc_query = nn.Linear(ARC_SIZE, ARC_SIZE + DISTANCE_BUCKETS)
        nn.init.zeros_(self.arc_query.weight)

        self.relation_dependent = nn.Linear(encoder.state_size, RELATION_SIZE)
        self.relation_head = nn.Linear(encoder.state_size, RELATION_SIZE)
        self.relation_distance = nn.Parameter(torch.zeros(DISTANCE_BUCKETS, RELATION_SIZE))
        self.relations = nn.Linear(RELATION_SIZE, len(inventory.relations))

    def forward(self, columns: Tensor, lengths: Tensor, auxiliary: Tensor) -> Tensor:
        """The summed loss. `columns` is [length, sentences, 5], as unpacked below."""
        words, tags, rules, heads, relations = columns.unbind(-1)
        shift = auxiliary[:, None] * self.auxiliary_shift
        encoded = self.encoder(words.clamp(min=0), lengths, shift)
        states = self.encoder.drop(encoded.states)
        inputs = self.encoder.drop(encoded.inputs).to(states.dtype)
        tagging = self._tagging_loss(torch.cat([states, inputs], dim=-1), tags, rules)
        return tagging + self._parsing_loss(states, lengths, heads, relations)

    def _tagging_loss(self, vectors: Tensor, tags: Tensor, rules: Tensor) -> Tensor:
        hidden = _activate(self.tag_hidden(vectors))
        scores = self.tags(hidden).float()
        # A wrong part of speech costs twice: once as a whole tag, and once as a sum over tags.
        upos = ((scores.softmax(-1) @ self._tags_by_upos).float() + 1e-8).log()
        gold_upos = torch.where(tags == IGNORED, IGNORED, self._upos_of_tag[tags.clamp(min=0)])
        return (
            _loss(scores, tags, _SMOOTHING)
            + _loss(upos, gold_upos)
            + _LEMMA_WEIGHT * _loss(self.lemma_rules(hidden), rules)
        )

    def _parsing_loss(
        self, states: Tensor, lengths: Tensor, heads: Tensor, relations: Tensor
    ) -> Tensor:
        length, sentences = heads.shape
        buckets = torch.from_numpy(distance_buckets(length))
        query = self.arc_query(self.encoder.drop(_activate(self.arc_dependent(states))))
        query = query.transpose(0, 1)  # [sentences, dependent, ARC_SIZE + DISTANCE_BUCKETS]
        keys = self.encoder.drop(_activate(self.arc_head(states))).permute(1, 2, 0)
        arcs = (query[..., :ARC_SIZE] @ keys).float() * ARC_SIZE**-0.5
        arcs = arcs + query[..., ARC_SIZE:].gather(2, buckets.expand(sentences, -1, -1))
        arcs = arcs.masked_fill(torch.arange(length) >= lengths[:, None, None], -1e9)

        known_heads = heads.clamp(min=0)
        rows = (known_heads * sentences + torch.arange(sentences)).flatten()
        of_head = self.relation_head(states).flatten(0, 1).index_select(0, rows)
        distance = functional.embedding(buckets.gather(1, known_heads), self.relation_distance)
        pairs = self.relation_dependent(states) + of_head.view_as(distance) + distance
        return _loss(arcs, heads.T) + _loss(self.relations(pairs.relu()), relations, _SMOOTHING)

    def export(self) -> dict[str, Array]:
        arrays = {**self.encoder.export(), "relation_distance": as_array(self.relation_distance)}
        for name, layer in self.named_children():
            if isinstance(layer, nn.Linear):
                arrays |= export_linear(name, layer)
        return arrays


def _activate(values: Tensor) -> Tensor:
    return functional.hardtanh(values, 0.0, HIDDEN_LIMIT)


def _loss(scores: Tensor, targets: Tensor, smoothing: float = 0.0) -> Tensor:
    return functional.cross_entropy(
        scores.flatten(0, 1).float(), targets.flatten(), reduction="sum", label_smoothing=smoothing
    )
