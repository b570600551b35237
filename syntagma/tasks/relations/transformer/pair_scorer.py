"""Scores every pair of a sentence's mentions from the states of one pass of the transformer.

Each mention attends to the sentence's words, and a pair reads the words that both of its mentions
attend to, as in the localised context pooling of Zhou et al. (2021).
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT, StoredMatrix

REACH = 24  # mentions between a subject and its object
WORD_UNITS, ROLE_UNITS, HIDDEN_UNITS = 256, 128, 128
HEADS, KEY_UNITS, VALUE_UNITS = 4, 64, 128

_STEPS = np.array([1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 40])
BUCKETS = 2 * len(_STEPS) + 1


def layer_shapes(width: int, types: int) -> dict[str, tuple[int, int]]:
    """The inputs and outputs of each linear layer."""
    return {
        "words": (width, WORD_UNITS),
        "memory": (WORD_UNITS, KEY_UNITS + VALUE_UNITS),
        "subject": (WORD_UNITS, KEY_UNITS + ROLE_UNITS),
        "object": (WORD_UNITS, KEY_UNITS + ROLE_UNITS),
        "hidden": (3 * ROLE_UNITS + VALUE_UNITS, HIDDEN_UNITS),
        "output": (HIDDEN_UNITS, types),
    }


TABLE_SHAPES = {
    "subject_places": (BUCKETS, HEADS),
    "object_places": (BUCKETS, HEADS),
    "gaps": (BUCKETS, HIDDEN_UNITS),
    "ranks": (BUCKETS, HIDDEN_UNITS),
}


def buckets(distances: Ints) -> Ints:
    """Signed distances, told apart less finely as they grow."""
    found: Ints = np.sign(distances) * _STEPS.searchsorted(np.abs(distances), "right")
    return found + len(_STEPS)


def word_places(spans: Ints, words: int) -> Ints:
    """[mentions, words]: where each word lies from each of the spans [mentions, 2]."""
    at = np.arange(words)
    return buckets(at - np.clip(at, spans[:, :1], spans[:, 1:] - 1))


class PairScorer:
    def __init__(self, artifact: Artifact, width: int, types: int) -> None:
        self._layers = {
            name: (
                np.ascontiguousarray(StoredMatrix.read(artifact, name, outputs, inputs)[:].T),
                artifact.bounded(f"{name}.bias", np.float32, (outputs,), WEIGHT_LIMIT),
            )
            for name, (inputs, outputs) in layer_shapes(width, types).items()
        }
        self._tables = {
            name: StoredMatrix.read(artifact, name, *shape)[:]
            for name, shape in TABLE_SHAPES.items()
        }

    def logits(self, states: Floats, spans: Ints, pairs: Ints) -> Floats:
        """[pairs, types]. `pairs` is [pairs, 2], the subject's and the object's rows of `spans`."""
        words = np.maximum(self._apply("words", states), 0)
        mentions = words[spans[:, 0]] + words[spans[:, 1] - 1]
        memory = self._apply("memory", words)
        keys, values = _by_head(memory[:, :KEY_UNITS]), _by_head(memory[:, KEY_UNITS:])
        places = word_places(spans, len(words))

        roles, attention = [], np.zeros((HEADS, len(pairs), len(words)), np.float32)
        for role, chosen in zip(("subject", "object"), pairs.T, strict=True):
            projected = self._apply(role, mentions)
            own = _by_head(projected[:, :KEY_UNITS]) @ keys.transpose(0, 2, 1) / HEADS
            attention += (own + self._tables[f"{role}_places"].T[:, places])[:, chosen]
            roles.append(projected[chosen, KEY_UNITS:])
        weights = np.exp(attention - attention.max(axis=2, keepdims=True))
        context = weights @ values / weights.sum(axis=2, keepdims=True)

        features = [*roles, np.tanh(roles[0]) * np.tanh(roles[1]), *context]
        hidden = self._apply("hidden", np.concatenate(features, axis=1))
        hidden += self._tables["gaps"][places[pairs[:, 0], spans[pairs[:, 1], 0]]]
        hidden += self._tables["ranks"][buckets(pairs[:, 1] - pairs[:, 0])]
        return self._apply("output", np.maximum(hidden, 0))

    def _apply(self, layer: str, inputs: Floats) -> Floats:
        weight, bias = self._layers[layer]
        outputs: Floats = inputs @ weight + bias
        return outputs


def _by_head(rows: Floats) -> Floats:
    return rows.reshape(len(rows), HEADS, -1).transpose(1, 0, 2)
