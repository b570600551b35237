"""The word encoder as PyTorch trains it. `encoder.py` serves the arrays that it exports."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.core.artifact import pack_strings
from syntagma.neural.bilstm.word_features import (
    INPUT_LIMIT,
    INPUT_SIZE,
    UNKNOWN,
    FeatureReader,
    Subwords,
    unit_rows,
)
from syntagma.neural.params import NetworkParams
from syntagma.neural.subwords import SubwordVectors

_COMMON_WORDS = 10_000  # their input vectors are made when the model is loaded
_FEATURE_SIZE = 96
_FEATURE_DROPOUT = 0.1
_PRETRAINED_DROPOUT = 0.1
_RARE_WORD_WEIGHT = 1.0  # a word seen n times is hidden in a further w / (w + n) of its uses


@dataclass(frozen=True)
class Encoded:
    inputs: Tensor  # [length, sentences, INPUT_SIZE], each word alone
    states: Tensor  # [length, sentences, 2 * hidden_size], each word in its context


class WordNetwork(nn.Module, ABC):
    """A BiLSTM over a vector for each word. A subclass says where those come from."""

    def __init__(self, layers: int, hidden_size: int, dropout: float) -> None:
        super().__init__()
        self.dropout = dropout
        self.state_size = 2 * hidden_size
        sizes = [INPUT_SIZE] + [self.state_size] * (layers - 1)
        self.layers = nn.ModuleList(_BiLstm(size, hidden_size) for size in sizes)

    @abstractmethod
    def number(self, words: Sequence[str]) -> Ints:
        """The numbers by which `forward` knows the words of this training sentence."""

    @abstractmethod
    def _embed(self, words: Tensor) -> Tensor:
        """From [length, sentences] to [length, sentences, INPUT_SIZE]."""

    def forward(self, words: Tensor, lengths: Tensor, shift: Tensor | None = None) -> Encoded:
        """`words` is [length, sentences]; `shift` is added to the input vectors."""
        inputs = self._embed(words)
        if shift is not None:
            inputs = inputs + shift
        inputs = functional.layer_norm(inputs, [INPUT_SIZE]).clamp(-INPUT_LIMIT, INPUT_LIMIT)

        # Packed sequences would miss oneDNN's fast LSTM, so sentences are reversed in place.
        position = torch.arange(len(words))[:, None]
        mirrored = torch.where(position < lengths, lengths - 1 - position, position)
        reversal = (mirrored * len(lengths) + torch.arange(len(lengths))).flatten()
        states = inputs
        for layer in self.layers:
            states = layer(self.drop(states), reversal)
        return Encoded(inputs, states)

    def drop(self, vectors: Tensor) -> Tensor:
        """Dropout with one mask for all the words of a sentence (Gal and Ghahramani 2016)."""
        return vectors * functional.dropout(
            torch.ones_like(vectors[0]), self.dropout, self.training
        )

    def export(self) -> dict[str, Array]:
        arrays: dict[str, Array] = {}
        for number, layer in enumerate(self.layers):
            assert isinstance(layer, _BiLstm)
            arrays |= layer.export(f"encoder.lstm{number}")
        return arrays


class EncoderNetwork(WordNetwork):
    """Spelling features and pretrained subword vectors, summed and read by a BiLSTM."""

    def __init__(
        self, words: Sequence[str], pretrained: SubwordVectors | None, params: NetworkParams
    ) -> None:
        """`words` is the running text of the training data."""
        super().__init__(params.layers, params.hidden_size, params.dropout)
        self._reader = FeatureReader.learn(words, pretrained)
        counts = Counter(words)
        self._numbers = {word: number for number, word in enumerate(counts)}
        self._common = [word for word, _ in counts.most_common(_COMMON_WORDS)]
        seen = self._reader.read(list(counts))
        self._features = torch.from_numpy(seen.features)
        uses = np.bincount(seen.features[:, 0], list(counts.values()))[seen.features[:, 0]]
        self._hiding = torch.from_numpy(_RARE_WORD_WEIGHT / (_RARE_WORD_WEIGHT + uses)).float()

        self.features = nn.Embedding(len(self._reader.features) + 1, _FEATURE_SIZE)
        nn.init.normal_(self.features.weight, std=0.1)
        self.from_features = nn.Linear(_FEATURE_SIZE, INPUT_SIZE)
        self.from_pretrained = None
        if pretrained is not None:
            vectors = torch.from_numpy(unit_rows(pretrained.vectors))
            means = [_mean_rows(vectors, part) for part in (seen.cased, seen.lowered)]
            self._pretrained = torch.cat(means, dim=1)
            self.from_pretrained = nn.Linear(2 * pretrained.dimensions, INPUT_SIZE, bias=False)

    def number(self, words: Sequence[str]) -> Ints:
        return np.array([self._numbers[word] for word in words], np.int64)

    def _embed(self, words: Tensor) -> Tensor:
        features = self._features[words]
        if self.training:
            hidden = torch.rand(features.shape) < _FEATURE_DROPOUT
            hidden[..., 0] |= torch.rand(words.shape) < self._hiding[words]
            features = features.masked_fill(hidden, UNKNOWN)
        bags = functional.embedding_bag(features.flatten(0, 1), self.features.weight, mode="sum")
        inputs: Tensor = self.from_features(bags.view(*words.shape, -1))
        if self.from_pretrained is not None:
            projected = self.from_pretrained(functional.embedding(words, self._pretrained))
            if self.training:
                projected = projected * (torch.rand(*words.shape, 1) >= _PRETRAINED_DROPOUT)
            inputs = inputs + projected
        return inputs

    def export(self) -> dict[str, Array]:
        arrays = {
            "encoder.feature_names": pack_strings(self._reader.features),
            "encoder.common_words": pack_strings(self._common),
            "encoder.features": as_array(self.features.weight),
            **export_linear("encoder.from_features", self.from_features),
        }
        if self.from_pretrained is not None:
            arrays["encoder.from_pretrained"] = as_array(self.from_pretrained.weight.T)
        return arrays | super().export()


class _BiLstm(nn.Module):
    def __init__(self, input_size: int, hidden_size: int) -> None:
        super().__init__()
        self.rightward = nn.LSTM(input_size, hidden_size)
        self.leftward = nn.LSTM(input_size, hidden_size)

    def forward(self, inputs: Tensor, reversal: Tensor) -> Tensor:
        def reverse(vectors: Tensor) -> Tensor:
            return vectors.flatten(0, 1).index_select(0, reversal).view_as(vectors)

        leftward = reverse(self.leftward(reverse(inputs))[0])
        return torch.cat([self.rightward(inputs)[0], leftward], dim=-1)

    def export(self, name: str) -> dict[str, Array]:
        """Weights are [direction, inputs, gates * units]; gates are input, forget, cell, output."""

        def both(parameter: str) -> Tensor:
            directions = (self.rightward, self.leftward)
            return torch.stack([lstm.get_parameter(f"{parameter}_l0") for lstm in directions])

        return {
            f"{name}.input": as_array(both("weight_ih").mT),
            f"{name}.recurrent": as_array(both("weight_hh").mT),
            f"{name}.bias": as_array(both("bias_ih") + both("bias_hh")),
        }


def as_array(weights: Tensor) -> Array:
    return np.ascontiguousarray(weights.detach().numpy(), np.float16)


def export_linear(name: str, layer: nn.Linear) -> dict[str, Array]:
    return {f"{name}.weight": as_array(layer.weight.T), f"{name}.bias": as_array(layer.bias)}


def _mean_rows(vectors: Tensor, subwords: Subwords) -> Tensor:
    rows, starts = torch.from_numpy(subwords.rows), torch.from_numpy(subwords.bounds[:-1])
    return functional.embedding_bag(rows, vectors, starts, mode="mean")
