"""The network as PyTorch trains it. `network.py` serves the arrays that it exports."""

from itertools import chain

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.neural.bilstm.network import as_array, export_linear
from syntagma.neural.params import NetworkParams
from syntagma.neural.training import fit
from syntagma.numeric.ragged import offsets_of, places_in_runs, starts_of
from syntagma.tasks.sentiment.examples import Examples
from syntagma.tasks.sentiment.network import DENSE, SENTENCE_ENDS
from syntagma.tasks.sentiment.ngrams import NEGATORS
from syntagma.tasks.sentiment.params import SentimentParams
from syntagma.tasks.sentiment.recurrence import (
    ATTENTION_BOUND,
    HEADS,
    HIDDEN,
    MAX_SENTENCE,
    WIDTH,
    sentence_bounds,
)
from syntagma.tasks.sentiment.words import UNKNOWN, Texts, Vocabulary
from syntagma.tasks.similarity.static_encoder import StaticEncoder

_ROW = MAX_SENTENCE + 1
_RESET = 1e4  # an input that shuts every gate
_RESET_INPUTS = 2  # one would do, but an even width is faster in bfloat16
_TUNED_WORDS = 12_000  # rarer words keep the embedding that their features give them
_WORD_DROPOUT = 0.05
_RATIO_SMOOTHING = 20.0
_SAMPLED_WORDS = 128  # of a longer text, each step reads random sentences of about this many words
_BATCH_TEXTS = 192
_FEWEST_BATCHES = 24  # in an epoch, so that a small corpus still takes enough steps
_EMBEDDING_LEVELS = 63


class TrainableNetwork(nn.Module):
    def __init__(self, features: Floats, ends_sentence: Array, labels: int, dropout: float) -> None:
        """`features` [vocabulary, any width] are fixed, and describe each word."""
        super().__init__()
        self._features = torch.from_numpy(features)
        self._ends_sentence = ends_sentence
        self._dropout = dropout
        self.projection = nn.Linear(features.shape[1], WIDTH, bias=False)
        self.corrections = nn.Parameter(torch.zeros(min(len(features), _TUNED_WORDS), WIDTH))
        self.lstm = nn.LSTM(WIDTH + _RESET_INPUTS, HIDDEN, bidirectional=True)
        self.queries = nn.Linear(WIDTH + 2, HEADS, bias=False)
        self.dense = nn.Linear(HEADS * WIDTH, DENSE)
        self.output = nn.Linear(DENSE, labels)
        for weights in self._both("weight_ih"):
            weights.detach()[:, WIDTH:] = -1
        for bias in self._both("bias_ih"):
            bias.detach()[HIDDEN : 2 * HIDDEN] = 1  # remember at first (Jozefowicz et al. 2015)

    def forward(self, texts: Texts) -> Tensor:
        """Logits [texts, labels]."""
        lengths = texts.lengths()
        owners = np.repeat(np.arange(len(lengths)), lengths)
        place = (2 * (np.arange(len(owners)) - texts.bounds[owners]) + 1) / lengths[owners] - 1
        places = torch.from_numpy(np.stack([place, place**2], axis=1)).float()
        states = self._read(texts).float()
        with torch.autocast("cpu", enabled=False):
            match = self.queries(torch.cat([states, places], dim=1))
            bound = float(ATTENTION_BOUND)
            attention = torch.exp(bound * torch.tanh(match / bound))
            index = torch.from_numpy(owners)
            paid = torch.zeros(len(lengths), HEADS).index_add(0, index, attention)
            attention = attention / paid[index]
            pooled = [
                torch.zeros(len(lengths), WIDTH).index_add(0, index, states * attention[:, [head]])
                for head in range(HEADS)
            ]
            dropped = functional.dropout(torch.cat(pooled, dim=1), self._dropout, self.training)
            logits: Tensor = self.output(self.dense(dropped).relu())
        return logits

    def _read(self, texts: Texts) -> Tensor:
        """States [words, WIDTH]. Sentences share rows, with a step between that clears the LSTM."""
        cells, rows = _pack(sentence_bounds(texts.words, texts.bounds, self._ends_sentence))
        distinct, numbers = np.unique(texts.words, return_inverse=True)
        embeddings = self._embed(torch.from_numpy(distinct).long())
        embeddings = functional.dropout(embeddings, self._dropout, self.training)
        table = functional.pad(embeddings, (0, _RESET_INPUTS, 0, 1))
        table[-1, WIDTH:] = _RESET
        grid = np.full(_ROW * rows, len(distinct))
        grid[cells] = numbers
        inputs = table.index_select(0, torch.from_numpy(grid)).view(_ROW, rows, -1)
        states: Tensor = self.lstm(inputs)[0].flatten(0, 1).float()
        return states.index_select(0, torch.from_numpy(cells))

    def _embed(self, words: Tensor) -> Tensor:
        """`words` must ascend."""
        tuned = words[words < len(self.corrections)]
        corrections = self.corrections.index_select(0, tuned)
        projected: Tensor = self.projection(self._features.index_select(0, words))
        return projected + functional.pad(corrections, (0, 0, 0, len(words) - len(tuned)))

    def _both(self, name: str) -> list[Tensor]:
        return [self.lstm.get_parameter(f"{name}_l0{way}") for way in ("", "_reverse")]

    def export(self) -> dict[str, Array]:
        embeddings = self._embed(torch.arange(len(self._features))).detach()
        scales = embeddings.abs().amax(dim=0).clamp(min=0.01) / _EMBEDDING_LEVELS
        bias = torch.stack(self._both("bias_ih")) + torch.stack(self._both("bias_hh"))
        return {
            "embeddings": (embeddings / scales).round().numpy().astype(np.int8),
            "embedding_scales": as_array(scales),
            "input_weights": as_array(torch.stack(self._both("weight_ih")).mT[:, :WIDTH]),
            "state_weights": as_array(torch.stack(self._both("weight_hh")).mT),
            "gate_bias": as_array(bias),
            "queries": as_array(self.queries.weight),
            **export_linear("dense", self.dense),
            **export_linear("output", self.output),
        }


def train_network(
    vocabulary: Vocabulary,
    texts: Texts,
    examples: Examples,
    params: SentimentParams,
    training: Training,
) -> TrainableNetwork:
    torch.manual_seed(params.seed)
    pretrained = _pretrained(vocabulary, training.dependencies["encoder"])
    features = np.hstack([pretrained, _label_ratios(vocabulary, texts, examples)], dtype=np.float32)
    ends_sentence = vocabulary.flags(SENTENCE_ENDS)
    essential = vocabulary.flags([*NEGATORS.split(), *SENTENCE_ENDS, "but"])
    network = TrainableNetwork(features, ends_sentence, examples.rivals.shape[1], params.dropout)
    weights = examples.weights / examples.weights.mean()

    def loss_of(batch: Ints) -> Tensor:
        random = np.random.default_rng(int(torch.randint(2**31, ())))
        sample = _sample(texts, batch, ends_sentence, random)
        dropped = (random.random(len(sample.words)) < _WORD_DROPOUT) & ~essential[sample.words]
        sample.words[dropped] = UNKNOWN
        logits = network(sample).masked_fill(torch.from_numpy(~examples.rivals[batch]), -1e4)
        targets = torch.from_numpy(examples.targets[batch])
        losses = functional.cross_entropy(logits, targets, reduction="none")
        return (losses * torch.from_numpy(weights[batch])).sum()

    # Every text is declared one unit long, so that each batch mixes texts of all kinds.
    units = np.ones(len(weights), np.int64)
    schedule = NetworkParams(
        seed=params.seed,
        epochs=params.epochs,
        learning_rate=params.learning_rate,
        batch_words=min(max(len(units) // _FEWEST_BATCHES, 16), _BATCH_TEXTS),
    )
    fit(network, loss_of, units, schedule, training)
    return network


def _pretrained(vocabulary: Vocabulary, encoder: StaticEncoder) -> Floats:
    """Each word's direction, at a length that makes a typical value 0.5."""
    subwords = encoder.subwords(vocabulary.words)
    rows = torch.tensor(list(chain.from_iterable(subwords)), dtype=torch.int64)
    starts = torch.tensor(offsets_of(subwords)[:-1])
    vectors = torch.from_numpy(encoder.vectors.astype(np.float32))
    sums = functional.embedding_bag(rows, vectors, starts, mode="sum")
    directions: Floats = functional.normalize(sums).numpy()
    return directions * np.float32(encoder.dimensions**0.5 / 2)


def _label_ratios(vocabulary: Vocabulary, texts: Texts, examples: Examples) -> Floats:
    """How much likelier each word is under each label, [vocabulary, labels], in smoothed logs."""
    size, labels = len(vocabulary.words), examples.rivals.shape[1]
    cells = texts.words * labels + np.repeat(examples.targets, texts.lengths())
    counts = np.bincount(cells, minlength=size * labels).reshape(size, labels)
    expected = counts.sum(axis=1, keepdims=True) * counts.sum(axis=0) / max(counts.sum(), 1)
    ratios: Floats = np.log((counts + _RATIO_SMOOTHING) / (expected + _RATIO_SMOOTHING))
    return 4 * ratios


def _sample(texts: Texts, batch: Ints, ends_sentence: Array, random: np.random.Generator) -> Texts:
    """The texts of a batch, with random sentences left out of the long ones."""
    lengths = texts.bounds[batch + 1] - texts.bounds[batch]
    words, bounds = texts.words[places_in_runs(texts.bounds[batch], lengths)], starts_of(lengths)
    sentences = sentence_bounds(words, bounds, ends_sentence)
    owners = np.searchsorted(bounds, sentences[:-1], side="right") - 1
    is_kept = random.random(len(owners)) * lengths[owners] < _SAMPLED_WORDS
    kept = np.repeat(is_kept, np.diff(sentences))
    return Texts(words[kept], starts_of(kept)[bounds])


def _pack(sentences: Ints) -> tuple[Ints, int]:
    """Lay sentences out in a grid [_ROW, rows]; return each word's flat place, and `rows`."""
    lengths = np.diff(sentences)
    starts, end = [], 0
    for length in lengths.tolist():
        if end % _ROW + length > _ROW:
            end += -end % _ROW
        starts.append(end)
        end += length + 1
    rows = 4 * (end // (4 * _ROW) + 1)  # few shapes, since oneDNN compiles for each
    row, column = np.divmod(places_in_runs(np.array(starts, np.int64), lengths), _ROW)
    return column * rows + row, rows
