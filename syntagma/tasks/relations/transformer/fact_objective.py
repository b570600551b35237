"""What a transformer learns from facts: to tag mentions, and to score each pair of them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.neural.bilstm.network import export_linear
from syntagma.neural.training import IGNORED
from syntagma.neural.transformer.matrices import matrix_arrays
from syntagma.neural.transformer.network import Body, pad_rows, presence, states_at
from syntagma.neural.transformer.training import Objective
from syntagma.tasks.relations.extractor import nearby_pairs
from syntagma.tasks.relations.transformer.fact_examples import FactExample
from syntagma.tasks.relations.transformer.pair_scorer import (
    HEADS,
    KEY_UNITS,
    REACH,
    TABLE_SHAPES,
    buckets,
    layer_shapes,
    word_places,
)
from syntagma.tasks.tagging.spans import LabelledSpan, Scheme, write_spans

_DROPOUT = 0.15
_TAG_WEIGHT = 2.0
_PRIOR_LOGIT = -4.0  # few pairs are facts
_MASKED = -1e4


class Pairs(NamedTuple):
    """One sentence's mentions, and the pairs of them that are scored."""

    spans: Ints  # [mentions, 2]
    pairs: Ints  # [pairs, 2]


class PairNetwork(nn.Module):
    """`PairScorer`, for a batch of sentences."""

    def __init__(self, width: int, types: int) -> None:
        super().__init__()
        shapes = layer_shapes(width, types)
        self.layers = nn.ModuleDict({name: nn.Linear(*shape) for name, shape in shapes.items()})
        self.tables = nn.ParameterDict(
            {name: torch.zeros(shape) for name, shape in TABLE_SHAPES.items()}
        )
        self.drop = nn.Dropout(_DROPOUT)
        nn.init.constant_(self.get_parameter("layers.output.bias"), _PRIOR_LOGIT)

    def forward(self, states: Tensor, present: Tensor, sentences: Sequence[Pairs]) -> Tensor:
        """From [sentences, words, units], the logits [pairs, types] of all the pairs in a row."""
        words = self.drop(self.layers["words"](states).float().relu())
        with torch.autocast("cpu", enabled=False):  # bfloat16 compiles a kernel for each shape
            return self._score(words, present, sentences)

    def export(self) -> dict[str, Array]:
        arrays: dict[str, Array] = {}
        for name, value in self.named_parameters():
            own, weights = name.partition(".")[2].removesuffix(".weight"), value.detach().numpy()
            arrays |= {own: weights.copy()} if weights.ndim == 1 else matrix_arrays(own, weights)
        return arrays

    def _score(self, words: Tensor, present: Tensor, sentences: Sequence[Pairs]) -> Tensor:
        spans = [own.spans for own in sentences]
        mentions = states_at(words, [own[:, 0] for own in spans])
        mentions = mentions + states_at(words, [own[:, 1] - 1 for own in spans])
        memory = self.layers["memory"](words)
        keys, values = _by_head(memory[..., :KEY_UNITS]), _by_head(memory[..., KEY_UNITS:])
        places = pad_rows([word_places(own, words.shape[1]) for own in spans])
        owner = np.repeat(np.arange(len(sentences)), [len(own.pairs) for own in sentences])
        slot = np.concatenate([np.arange(len(own.pairs)) for own in sentences])
        pairs = np.concatenate([own.pairs for own in sentences])

        roles, attention = [], (~present * _MASKED)[:, None, None]
        for column, role in enumerate(("subject", "object")):
            projected = self.layers[role](mentions)
            own = (_by_head(projected[..., :KEY_UNITS]) @ keys.mT / HEADS).transpose(1, 2)
            own = (
                own + self._look_up(f"{role}_places", places).mT
            )  # [sentences, mentions, heads, words]
            chosen = states_at(own.flatten(2), [each.pairs[:, column] for each in sentences])
            attention = attention + torch.unflatten(chosen, 2, (HEADS, -1)).transpose(1, 2)
            roles.append(_rows(projected[..., KEY_UNITS:], owner, pairs[:, column]))
        context = _rows((attention.softmax(-1) @ values).transpose(1, 2).flatten(2), owner, slot)

        features = torch.cat([*roles, roles[0].tanh() * roles[1].tanh(), context], dim=1)
        gaps = places[owner, pairs[:, 0], pad_rows(spans)[owner, pairs[:, 1], 0]]
        hidden = self.layers["hidden"](features) + self._look_up("gaps", gaps)
        hidden = hidden + self._look_up("ranks", buckets(pairs[:, 1] - pairs[:, 0]))
        logits: Tensor = self.layers["output"](hidden.relu())
        return logits

    def _look_up(self, table: str, rows: Ints) -> Tensor:
        """As a product, whose backward pass is much faster than an embedding's."""
        weights: Tensor = self.tables[table]
        return functional.one_hot(torch.from_numpy(rows), len(weights)).float() @ weights


def _by_head(rows: Tensor) -> Tensor:
    return torch.unflatten(rows, -1, (HEADS, -1)).transpose(1, 2)


def _rows(padded: Tensor, sentences: Ints, rows: Ints) -> Tensor:
    return padded.flatten(0, 1).index_select(
        0, torch.from_numpy(sentences * padded.shape[1] + rows)
    )


class FactObjective(Objective):
    def __init__(
        self,
        body: Body,
        examples: Sequence[FactExample],
        states: Sequence[str],
        types: Sequence[str],
        unjudged_weight: float,
    ) -> None:
        super().__init__()
        self._examples, self._unjudged_weight = examples, unjudged_weight
        self._states = {state: number for number, state in enumerate(states)}
        self._types = {name: number for number, name in enumerate(types)}
        self._sentences = [body.base.pieces.read_words(example.words) for example in examples]
        self.lengths = np.array([len(sentence.reading) for sentence in self._sentences])
        self.body = body
        self.tagger = nn.Linear(2 * body.config.hidden_size, len(states))
        self.scorer = PairNetwork(2 * body.config.hidden_size, len(types))

    def loss(self, batch: Ints) -> Tensor:
        examples = [self._examples[index] for index in batch]
        firsts = [self._sentences[index].firsts for index in batch]
        readings = [self._sentences[index].reading for index in batch]
        states = states_at(self.body(readings, self.body.config.middle_and_last()), firsts)

        tags = torch.from_numpy(pad_rows([*map(self._tags, examples)], IGNORED))
        scores = self.tagger(states).flatten(0, 1).float()
        loss = functional.cross_entropy(scores, tags.flatten(), reduction="sum")
        loss = loss * _TAG_WEIGHT / math.sqrt(self.lengths[batch].mean())

        sentences, targets, weights = zip(*map(self._pairs, examples), strict=True)
        if any(len(own.pairs) for own in sentences):
            loss = loss + functional.binary_cross_entropy_with_logits(
                self.scorer(states, presence(firsts), sentences),
                torch.from_numpy(np.concatenate(targets)),
                torch.from_numpy(np.concatenate(weights)),
                reduction="sum",
            )
        return loss / len(batch)

    def export(self) -> dict[str, Array]:
        return export_linear("tagger", self.tagger) | self.scorer.export()

    def _tags(self, example: FactExample) -> Ints:
        spans = [LabelledSpan(*mention) for mention in example.mentions]
        tags = write_spans(spans, len(example.words), Scheme.BIOES)
        return np.array([self._states[tag] for tag in tags])

    def _pairs(self, example: FactExample) -> tuple[Pairs, Floats, Floats]:
        """With the targets and the weights, each [pairs, types]."""
        found = example.candidates
        judged = [
            (a, b)
            for a, b in nearby_pairs(len(found), REACH)
            if found[a] not in example.ignored and found[b] not in example.ignored
        ]
        targets = np.zeros((len(judged), len(self._types)), np.float32)
        weights = np.ones_like(targets)
        if example.annotated_for is not None:
            unjudged = [n for name, n in self._types.items() if name not in example.annotated_for]
            weights[:, unjudged] = self._unjudged_weight
        rows = {(found[a], found[b]): row for row, (a, b) in enumerate(judged)}
        for name, subject, object_ in example.links:
            if (row := rows.get((subject, object_))) is not None:
                targets[row, self._types[name]] = weights[row, self._types[name]] = 1
        spans = np.array([mention[:2] for mention in found], np.int64).reshape(-1, 2)
        return Pairs(spans, np.array(judged, np.int64).reshape(-1, 2)), targets, weights
