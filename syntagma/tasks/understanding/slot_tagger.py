"""A conditional random field that tags slots, given the intent.

Like the tagger `crf`, it averages sparse features with a small network over word vectors.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self
from zlib import crc32

import numpy as np

from syntagma.core.algorithm import Progress, stage
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.weights import read_weights
from syntagma.numeric import chain
from syntagma.tasks.tagging import features
from syntagma.tasks.tagging.casing import Casing
from syntagma.tasks.tagging.linear import FeatureWeights, fit_features
from syntagma.tasks.tagging.network import Network, fit_network
from syntagma.tasks.understanding.lexicon import Mark
from syntagma.tasks.understanding.words import Words

MAX_SLOTS = 200

_WIDTH = 96
_STATE_LENGTH = 8.0
_NETWORK_SHARE = 0.6
_WORDS_TO_SEE = 450_000  # in training, over all epochs
_EPOCHS = (3, 12)
_MIXER = np.uint64(0xA0761D6478BD642E)
_NO_CASING = Casing({})


class Span(NamedTuple):
    first: int
    end: int
    slot: int
    score: float = 1.0


class Sentence(NamedTuple):
    words: Words
    states: Floats  # [words, dimensions]
    intent: int
    marks: Sequence[Mark]


@dataclass(frozen=True)
class Layout:
    """State 0 is outside any slot. Slot i begins with state 2i + 1, and goes on with 2i + 2."""

    slots: int
    intents: int
    marks: Sequence[str]

    @property
    def states(self) -> int:
        return 2 * self.slots + 1

    @property
    def flags(self) -> int:
        return 1 + 2 * len(self.marks) + self.intents

    def barriers(self) -> Floats:
        barriers = np.zeros((self.states + 1, self.states + 1), np.float32)
        for inside in range(2, self.states, 2):
            barriers[:, inside] = -np.inf
            barriers[inside - 1 : inside + 1, inside] = 0
        return barriers

    def flags_of(self, sentence: Sentence) -> Array:
        """[words, flags]: a capital, the start and the rest of each mark, and the intent."""
        words = sentence.words
        flags = np.zeros((len(words), self.flags), np.uint8)
        flags[1:, 0] = [words.plain[start].isupper() for start, _ in words.places[1:]]
        for first, end, name in sentence.marks:
            column = self._columns[name]
            flags[first, column] = flags[first + 1 : end, column + 1] = 1
        flags[:, self.flags - self.intents + sentence.intent] = 1
        return flags

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: 1 + 2 * number for number, name in enumerate(self.marks)}


class _Batch(NamedTuple):
    words: features.Words  # a row of `states` for each word
    keys: Array
    states: Floats
    flags: Array

    @classmethod
    def of(cls, sentences: Sequence[Sentence], layout: Layout) -> Self:
        words = features.Words.of([own.words.folded for own in sentences])
        flags = np.concatenate([layout.flags_of(own) for own in sentences])
        intents = np.repeat([own.intent for own in sentences], np.diff(words.bounds))
        keys = _feature_keys(words, intents, flags[:, 1 : layout.flags - layout.intents])
        states = np.concatenate([own.states for own in sentences])
        states *= _STATE_LENGTH
        return cls(replace(words, ids=np.arange(len(states))), keys, states, flags)


def _feature_keys(words: features.Words, intents: Ints, marks: Array) -> Array:
    """The tagger's usual features, and the nearest words joined to the intent and to the marks."""
    spellings = np.array([*(crc32(own.encode()) for own in words.spellings), 0], np.uint64)
    around = features.neighbours(words.bounds, np.array([-1, 0, 1]))
    near = spellings[np.append(words.ids, -1)[around]]
    near = np.column_stack((np.zeros(len(near), np.uint64), near))
    marked = np.zeros(len(near), np.uint64)
    for column in marks.T:
        marked = marked * _MIXER + column
    intent = intents.astype(np.uint64)
    joined = [near * _MIXER + own[:, None] for own in (intent, marked)]
    extra = np.column_stack((*joined, marked * _MIXER + intent)) * _MIXER
    extra += np.arange(extra.shape[1], dtype=np.uint64)
    return np.hstack((features.feature_keys(words, _NO_CASING), extra))


@dataclass(frozen=True)
class SlotTagger:
    layout: Layout
    weights: FeatureWeights
    network: Network
    transitions: Floats

    def tag(self, sentence: Sentence) -> list[Span]:
        if not len(sentence.words):
            return []
        batch = _Batch.of([sentence], self.layout)
        scores = self.weights.scores(batch.keys)
        scores += self.network.scores(batch.states, batch.words, batch.flags)
        return best_spans(scores, self.transitions)

    def arrays(self) -> dict[str, Array]:
        learnt = np.where(np.isfinite(self.transitions), self.transitions, 0).astype(np.float16)
        return {**self.weights.arrays(), **self.network.arrays(), "transitions": learnt}

    @classmethod
    def load(cls, artifact: Artifact, layout: Layout, dimensions: int) -> Self:
        states = layout.states
        learnt = read_weights(artifact, "transitions", states + 1, states + 1).clip(-50, 50)
        return cls(
            layout,
            FeatureWeights.load(artifact, states),
            Network.read(artifact, dimensions + layout.flags, _WIDTH, states),
            learnt + layout.barriers(),
        )


def best_spans(scores: Floats, transitions: Floats) -> list[Span]:
    """Each span's score is the least marginal probability among its words and the next."""
    path = chain.best_paths(scores, transitions, np.array([0, len(scores)]))
    # The gradient of a path's loss is each state's marginal, less 1 on the path.
    gradient = np.zeros_like(scores)
    chain.sentence_gradient(scores, transitions, path, gradient, np.zeros_like(transitions))
    sureness = (1 + gradient[np.arange(len(path)), path]).clip(0, 1)
    spans = []
    for first in np.flatnonzero(path % 2).tolist():
        end = first + 1
        while end < len(path) and path[end] == path[first] + 1:
            end += 1
        goes_on = gradient[end, path[first] + 1] if end < len(path) else 0
        score = min(sureness[first:end].min(), 1 - goes_on)
        spans.append(Span(first, end, int(path[first]) // 2, float(score)))
    return spans


def fit_slots(
    sentences: Sequence[Sentence],
    spans: Sequence[Sequence[Span]],
    layout: Layout,
    rng: np.random.Generator,
    progress: Progress,
) -> SlotTagger:
    batch = _Batch.of(sentences, layout)
    gold = np.zeros(len(batch.keys), np.int64)
    for offset, own in zip(batch.words.bounds, spans, strict=False):
        for first, end, slot, _ in own:
            gold[offset + first : offset + end] = 2 * slot + 2
            gold[offset + first] -= 1
    epochs = int(np.clip(round(_WORDS_TO_SEE / len(gold)), *_EPOCHS))
    sparse_steps, dense_steps = layout.barriers(), layout.barriers()
    weights = fit_features(
        batch.keys,
        batch.words.bounds,
        gold,
        sparse_steps,
        epochs=epochs,
        dropout=0.3,
        rng=rng,
        progress=stage(progress, 0, 0.4),
    )
    network = fit_network(
        batch.states,
        batch.words,
        gold,
        dense_steps,
        width=_WIDTH,
        epochs=epochs,
        dropout=0.2,
        rng=rng,
        progress=stage(progress, 0.4, 1),
        flags=batch.flags,
    )
    # A flag that training never raised, such as a capital, still has its random first weights.
    network.layers[0][batch.states.shape[1] + np.flatnonzero(~batch.flags.any(axis=0))] = 0
    network.layers[-1] *= _NETWORK_SHARE
    return SlotTagger(
        layout,
        replace(weights, weights=weights.weights * (1 - _NETWORK_SHARE)),
        network,
        sparse_steps * (1 - _NETWORK_SHARE) + dense_steps * _NETWORK_SHARE,
    )
