"""The part of a CRF that reads pretrained vectors: a small convolutional network.

Each word's vectors are projected, then mixed with their neighbours' by dilated convolutions with
residual connections (Strubell et al. 2017).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.weights import read_weights
from syntagma.numeric import chain
from syntagma.numeric.matrices import rescale_rows
from syntagma.numeric.ragged import places_in_runs, starts_of
from syntagma.tasks.similarity.static_encoder import StaticEncoder
from syntagma.tasks.tagging.casing import CASE_CLASSES, Casing
from syntagma.tasks.tagging.features import Words, neighbours, shape

_DILATIONS = (1, 2, 1)
_SHAPES = ("x", "Xx", "X", "9")
_MAX_PIECES = 4
_FLAGS = len(_SHAPES) + 3 + 2 * _MAX_PIECES + CASE_CLASSES

_BATCH_WORDS = 768
_RATE = 4e-3
_DECAY = 0.05
_MIN_UPDATES = 100


def word_inputs(spellings: Sequence[str], encoder: StaticEncoder, casing: Casing) -> Floats:
    """Two vectors for each word, as a common word and as a name, and flags for its spelling.

    Of the capitalised spellings, the one with the fewest subwords is the one the encoder knows
    best: `usa` is read as `USA`, and `PERU` as `Peru`.
    """
    size = encoder.dimensions
    inputs = np.zeros((len(spellings), 2 * size + _FLAGS), np.float32)
    variants = [[word.lower(), word.capitalize(), word.upper(), word] for word in spellings]
    subwords = encoder.subwords([variant for four in variants for variant in four])
    for index, word in enumerate(spellings):
        lower, *capitalised = subwords[4 * index : 4 * index + 4]
        name = min(capitalised[:2] if word.islower() else capitalised, key=len)
        for start, pieces in ((0, lower), (size, name)):
            vector = encoder.vectors[pieces].sum(axis=0, dtype=np.float32)
            inputs[index, start : start + size] = vector
        outline = shape(word)
        flags = [
            *(outline == known for known in _SHAPES),
            *(outline.startswith("X"), "9" in outline, len(name) < len(lower)),
            *(len(pieces) > count for pieces in (lower, name) for count in range(_MAX_PIECES)),
        ]
        inputs[index, 2 * size : 2 * size + len(flags)] = flags
        inputs[index, -1 - casing.of(word)] = 1
    for vectors in (inputs[:, :size], inputs[:, size : 2 * size]):
        rescale_rows(vectors, 4)
    return inputs


def _windows(values: Floats, around: Ints) -> Floats:
    """Each word's row beside its neighbours' rows, with zeros past the sentence's edge."""
    padded = np.concatenate((values, np.zeros_like(values[:1])))
    return padded[around].reshape(len(values), -1)


def _surroundings(bounds: Ints) -> list[Ints]:
    return [neighbours(bounds, np.array([-step, 0, step])) for step in _DILATIONS]


def _affine(values: Floats, layer: Floats) -> Floats:
    result: Floats = values @ layer[:-1]
    result += layer[-1]
    return result


def _layer_gradient(values: Floats, d_result: Floats) -> Floats:
    return np.vstack((values.T @ d_result, d_result.sum(axis=0)))


def _shapes(inputs: int, width: int, states: int) -> list[tuple[int, int]]:
    return [(inputs + 1, width), *[(3 * width + 1, width)] * len(_DILATIONS), (width + 1, states)]


@dataclass(frozen=True)
class Network:
    layers: list[Floats]  # the projection, the convolutions and the output; a last row is a bias

    @classmethod
    def random(cls, inputs: int, width: int, states: int, rng: np.random.Generator) -> Self:
        shapes = _shapes(inputs, width, states)
        return cls([rng.standard_normal(size, np.float32) * size[0] ** -0.5 for size in shapes])

    @classmethod
    def load(
        cls, artifact: Artifact, encoder: StaticEncoder, width: int, states: int, flags: int = 0
    ) -> Self:
        return cls.read(artifact, 2 * encoder.dimensions + _FLAGS + flags, width, states)

    @classmethod
    def read(cls, artifact: Artifact, inputs: int, width: int, states: int) -> Self:
        shapes = _shapes(inputs, width, states)
        return cls([read_weights(artifact, f"layer{n}", *size) for n, size in enumerate(shapes)])

    def arrays(self) -> dict[str, Array]:
        return {f"layer{n}": layer.astype(np.float16) for n, layer in enumerate(self.layers)}

    def scores(self, inputs: Floats, words: Words, flags: Array | None = None) -> Floats:
        """From `inputs` [spellings, size], and any `flags` [words, flags], to [words, states]."""
        projection, *convolutions, output = self.layers
        size = inputs.shape[1]
        hidden = (inputs @ projection[:size] + projection[-1])[words.ids]
        if flags is not None:
            hidden += flags @ projection[size:-1]
        hidden.clip(min=0, out=hidden)
        for layer, around in zip(convolutions, _surroundings(words.bounds), strict=True):
            hidden += _affine(_windows(hidden, around), layer).clip(min=0)
        return _affine(hidden, output)

    def gradients(
        self, inputs: Floats, bounds: Ints, gold: Ints, transitions: Floats, masks: Floats
    ) -> tuple[float, list[Floats]]:
        """The loss of `inputs` [words, size], and its gradient by each layer and `transitions`.

        `masks` [hidden layers, words, width] multiplies each hidden layer's result, for dropout.
        """
        projection, *convolutions, output = self.layers
        surroundings = _surroundings(bounds)
        hidden = _affine(inputs, projection)
        gates, windows = [masks[0] * (hidden > 0)], []
        hidden *= gates[0]
        for layer, around, mask in zip(convolutions, surroundings, masks[1:], strict=True):
            windows.append(_windows(hidden, around))
            change = _affine(windows[-1], layer)
            gates.append(mask * (change > 0))
            hidden += change * gates[-1]
        scores = _affine(hidden, output)

        d_scores, d_transitions = np.zeros_like(scores), np.zeros_like(transitions)
        loss = sum(
            chain.sentence_gradient(
                scores[first:end], transitions, gold[first:end], d_scores[first:end], d_transitions
            )
            for first, end in pairwise(bounds.tolist())
        )
        gradients = [d_transitions, _layer_gradient(hidden, d_scores)]
        d_hidden = d_scores @ output[:-1].T
        width = hidden.shape[1]
        for layer, around in zip(convolutions[::-1], surroundings[::-1], strict=True):
            d_change = d_hidden * gates.pop()
            gradients.append(_layer_gradient(windows.pop(), d_change))
            # A word is the left neighbour of its right neighbour: the same windows, mirrored.
            mirrored = layer[:-1].reshape(3, width, width)[::-1].transpose(0, 2, 1)
            d_hidden += _windows(d_change, around) @ mirrored.reshape(-1, width)
        gradients.append(_layer_gradient(inputs, d_hidden * gates.pop()))
        return loss, gradients[::-1]


class _AdamW:
    """Loshchilov and Hutter 2019. Changes its parameters in place."""

    def __init__(self, parameters: list[Floats]) -> None:
        self._state = [(each, np.zeros_like(each), np.zeros_like(each)) for each in parameters]
        self._steps = 0

    def step(self, gradients: list[Floats], rate: float) -> None:
        self._steps += 1
        unbiased = rate * (1 - 0.99**self._steps) ** 0.5 / (1 - 0.9**self._steps)
        for (parameter, mean, square), gradient in zip(self._state, gradients, strict=True):
            # The small constant keeps idle weights out of subnormal numbers, which are slow.
            gradient += 1e-12
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            parameter *= 1 - rate * _DECAY
            parameter -= unbiased * mean / (np.sqrt(square) + 1e-6)


def fit_network(
    inputs: Floats,
    words: Words,
    gold: Ints,
    transitions: Floats,
    *,
    width: int,
    epochs: int,
    dropout: float,
    rng: np.random.Generator,
    progress: Progress,
    flags: Array | None = None,
) -> Network:
    """Maximise the likelihood of the chain. `transitions` is learnt in place."""
    size = inputs.shape[1] + (0 if flags is None else flags.shape[1])
    network = Network.random(size, width, len(transitions) - 1, rng)
    optimiser = _AdamW([*network.layers, transitions])
    lengths = np.diff(words.bounds)
    batches = min(len(lengths), 1 + len(gold) // _BATCH_WORDS)
    epochs = max(epochs, _MIN_UPDATES // batches)
    # Drawing rows from a pool of masks is far cheaper than drawing every element.
    input_masks, hidden_masks = (
        (rng.random((4096, size)) >= rate).astype(np.float32) / (1 - rate)
        for size, rate in ((inputs.shape[1], dropout), (width, dropout / 2))
    )
    input_masks[:, -_FLAGS:] = 1  # unlike the vectors, the flags have no redundancy to spare
    for epoch in range(epochs):
        total = 0.0
        for number, batch in enumerate(np.array_split(rng.permutation(len(lengths)), batches)):
            bounds = starts_of(lengths[batch])
            places = places_in_runs(words.bounds[batch], lengths[batch])
            draws = rng.integers(len(input_masks), size=(len(network.layers), len(places)))
            dropped = inputs[words.ids[places]] * input_masks[draws[0]]
            if flags is not None:
                # All of a word's flags go together, as they do for a name that no list has.
                is_shown = rng.random((len(places), 1)) >= dropout
                dropped = np.hstack((dropped, flags[places] * is_shown))
            loss, gradients = network.gradients(
                dropped, bounds, gold[places], transitions, hidden_masks[draws[1:]]
            )
            done = (epoch + (number + 0.5) / batches) / epochs
            optimiser.step(gradients, _RATE * min(20 * done, 1 - done))
            total += loss
        progress((epoch + 1) / epochs, f"network, epoch {epoch + 1}: loss {total / len(gold):.4f}")
    return network
