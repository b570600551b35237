"""The heads on the word encoder, trained as a tree CRF that labels last (Zhang et al. 2020)."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Array, Ints
from syntagma.neural.bilstm.network import EncoderNetwork, as_array, export_linear
from syntagma.neural.bilstm.word_features import INPUT_SIZE
from syntagma.neural.params import NetworkParams
from syntagma.neural.training import IGNORED, fit, pad
from syntagma.tasks.constituency.spans.chart import fill_chart, log_partition, span_marginals
from syntagma.tasks.constituency.spans.inventory import (
    BUCKETS,
    HIDDEN_LIMIT,
    LABEL_SIZE,
    SPAN_SIZE,
    TAG_SIZE,
    WIDTH_BUCKETS,
    Inventory,
    chains,
)
from syntagma.tasks.constituency.trees import Analysis

_SMOOTHING = 0.03


class SpanNetwork(nn.Module):
    """A span is seen through the words on both sides of each of its boundaries."""

    def __init__(self, encoder: EncoderNetwork, inventory: Inventory) -> None:
        super().__init__()
        self.encoder = encoder
        self.tag_hidden = nn.Linear(encoder.state_size + INPUT_SIZE, TAG_SIZE)
        self.tags = nn.Linear(TAG_SIZE, len(inventory.tags))
        # Each word as the first of a span, its last, the one before it and the one after it.
        self.span_ends = nn.Linear(encoder.state_size, 4 * SPAN_SIZE)
        self.label_ends = nn.Linear(encoder.state_size, 4 * LABEL_SIZE)
        self.span_widths = nn.Parameter(torch.zeros(BUCKETS, SPAN_SIZE))
        self.label_widths = nn.Parameter(torch.zeros(BUCKETS, LABEL_SIZE))
        self.spans = nn.Linear(SPAN_SIZE, 1)
        self.labels = nn.Linear(LABEL_SIZE, len(inventory.root_chains + inventory.inner_chains))

    def forward(self, columns: Tensor, lengths: Tensor, gold: Tensor) -> Tensor:
        """`columns` is [length, sentences, (word, tag)]; `gold` is [spans, 4] as unpacked below."""
        words, tags = columns.unbind(-1)
        sentence, first, last, label = gold.T
        encoded = self.encoder(words.clamp(min=0), lengths)
        states = self.encoder.drop(encoded.states)
        inputs = self.encoder.drop(encoded.inputs).to(states.dtype)
        hidden = self.tag_hidden(torch.cat([states, inputs], dim=-1)).clamp(0, HIDDEN_LIMIT)
        present = (words != IGNORED)[..., None]
        buckets = torch.from_numpy(WIDTH_BUCKETS)

        openings, closings = _boundaries(self.label_ends(states) * present)
        labelled = openings[first, sentence] + closings[last, sentence]
        labelled = (labelled + self.label_widths[buckets[last - first]]).relu()

        openings, closings = _boundaries(self.span_ends(states) * present)
        firsts, lasts = torch.triu_indices(len(words), len(words))
        widths = functional.embedding(buckets[lasts - firsts], self.span_widths).to(openings.dtype)
        spans = openings.index_select(0, firsts) + closings.index_select(0, lasts) + widths[:, None]
        scores = torch.zeros(len(words), len(words), len(lengths))
        scores[firsts, lasts] = self.spans(spans.relu()).squeeze(-1).float()
        inner = last - first + 1 < lengths[sentence]
        return (
            _log_partitions(scores, lengths)
            - scores[first[inner], last[inner], sentence[inner]].sum()
            + _loss(self.labels(functional.dropout(labelled, 0.2, self.training)), label)
            + _loss(self.tags(hidden).flatten(0, 1), tags.flatten())
        )

    def export(self) -> dict[str, Array]:
        arrays = self.encoder.export()
        arrays |= {name: as_array(weight) for name, weight in self.named_parameters(recurse=False)}
        for name, layer in self.named_children():
            if isinstance(layer, nn.Linear):
                arrays |= export_linear(name, layer)
        return arrays


def train_network(
    analyses: Sequence[Analysis], inventory: Inventory, params: NetworkParams, training: Training
) -> tuple[dict[str, Array], float]:
    """Return the weights and the final loss."""
    torch.manual_seed(params.seed)
    text = [word for analysis in analyses for word in analysis.words]
    encoder = EncoderNetwork(text, training.dependencies.get("encoder"), params)
    network = SpanNetwork(encoder, inventory)
    tags = {tag: number for number, tag in enumerate(inventory.tags)}
    roots = {chain: number for number, chain in enumerate(inventory.root_chains)}
    inner = {chain: number for number, chain in enumerate(inventory.inner_chains, len(roots))}
    columns = [
        np.column_stack([encoder.number(each.words), [tags[tag] for tag in each.tags]])
        for each in analyses
    ]
    spans = [
        [(*span, (inner if n else roots)[chain]) for n, (span, chain) in enumerate(found.items())]
        for found in map(chains, analyses)
    ]
    lengths = np.array([len(analysis.words) for analysis in analyses])

    def loss_of(batch: Ints) -> Tensor:
        gold = [(place, *span) for place, index in enumerate(batch) for span in spans[index]]
        padded = pad([columns[index] for index in batch], IGNORED)
        return network.forward(
            padded, torch.tensor(lengths[batch]), torch.from_numpy(np.array(gold))
        )

    loss = fit(network, loss_of, lengths, params, training)
    return network.export(), loss


def _boundaries(ends: Tensor) -> tuple[Tensor, Tensor]:
    first, last, before, after = ends.chunk(4, dim=-1)
    nothing = torch.zeros_like(first[:1])
    return first + torch.cat([nothing, before[:-1]]), last + torch.cat([after[1:], nothing])


def _log_partitions(scores: Tensor, lengths: Tensor) -> Tensor:
    """Their sum. Its gradient is the marginals, which a kernel finds faster than autograd would."""
    values = scores.detach().numpy()
    marginals = np.zeros_like(values)
    total = 0.0
    for sentence, length in enumerate(lengths.tolist()):
        own = np.ascontiguousarray(values[:length, :length, sentence])
        chart = fill_chart(own, False)
        marginals[:length, :length, sentence] = span_marginals(own, chart)
        total += log_partition(chart)
    return total + (torch.from_numpy(marginals) * (scores - scores.detach())).sum()


def _loss(scores: Tensor, targets: Tensor) -> Tensor:
    return functional.cross_entropy(
        scores.float(), targets, reduction="sum", label_smoothing=_SMOOTHING
    )
