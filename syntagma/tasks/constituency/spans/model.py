"""The served span parser: ONNX Runtime computes what concerns one word, and a kernel the spans."""

import math
from collections.abc import Sequence
from itertools import accumulate, islice, pairwise

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints, vector_kernel
from syntagma.core.artifact import Artifact
from syntagma.core.work import checked
from syntagma.neural.bilstm.encoder import WordEncoder
from syntagma.neural.bilstm.word_features import INPUT_SIZE
from syntagma.neural.weights import read_linear, read_weights
from syntagma.tasks.constituency.parser import ConstituencyParser, Parses, ScoredTree
from syntagma.tasks.constituency.spans.chart import best_bracketings
from syntagma.tasks.constituency.spans.inventory import (
    BUCKETS,
    HIDDEN_LIMIT,
    LABEL_SIZE,
    MAX_WORDS,
    SPAN_SIZE,
    TAG_SIZE,
    WIDTH_BUCKETS,
    Inventory,
)
from syntagma.tasks.constituency.trees import Constituent, to_steps


class SpanParser(ConstituencyParser):
    max_words = MAX_WORDS
    seconds_per_word = 3e-5
    seconds_per_span = 2e-6

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer = dependencies["tokenizer"]
        inventory = artifact.config(Inventory)
        self._tags = inventory.tags
        self._chains = inventory.root_chains + inventory.inner_chains
        self._roots = len(inventory.root_chains)
        self._span_widths = read_weights(artifact, "span_widths", BUCKETS, SPAN_SIZE)
        self._label_widths = read_weights(artifact, "label_widths", BUCKETS, LABEL_SIZE)
        weight, bias = read_linear(artifact, "spans", SPAN_SIZE, 1)
        self._spans = weight.ravel(), bias.item()
        self._labels = read_linear(artifact, "labels", LABEL_SIZE, len(self._chains))

        self._encoder = encoder = WordEncoder(artifact, dependencies.get("encoder"))
        graph, states = encoder.graph, encoder.state_size
        hidden = encoder.linear(*read_linear(artifact, "tag_hidden", states + INPUT_SIZE, TAG_SIZE))
        tags = read_linear(artifact, "tags", TAG_SIZE, len(self._tags))
        self._session = graph.compile(
            [
                graph.linear(graph.quantize(hidden, HIDDEN_LIMIT / 255, 0), *tags),
                encoder.linear(*read_linear(artifact, "span_ends", states, 4 * SPAN_SIZE)),
                encoder.linear(*read_linear(artifact, "label_ends", states, 4 * LABEL_SIZE)),
            ]
        )

    def parse_words(self, sentences: Sequence[Sequence[str]], k: int) -> list[Parses]:
        if not all(0 < len(words) <= MAX_WORDS for words in sentences):
            raise ValueError(f"A sentence needs from 1 to {MAX_WORDS} words.")
        parses = {}
        for batch, outputs in self._encoder.run(self._session, sentences):
            bounds = pairwise([0, *accumulate(len(sentences[index]) for index in batch)])
            for index, (start, end) in zip(checked(batch), bounds, strict=True):
                parses[index] = self._decode([output[start:end] for output in outputs], k)
        return [parses[index] for index in range(len(sentences))]

    def _decode(self, outputs: Sequence[Floats], k: int) -> Parses:
        tag_scores, span_ends, label_ends = outputs
        tags = [self._tags[tag] for tag in tag_scores.argmax(1).tolist()]
        widths = self._span_widths
        scores = _span_scores(*_boundaries(span_ends), widths, WIDTH_BUCKETS, *self._spans)
        boundaries = _boundaries(label_ends)
        return Parses(
            [
                ScoredTree(to_steps(tags, self._label(phrases, *boundaries)), log / math.log(10))
                for log, phrases in islice(best_bracketings(scores), k)
            ]
        )

    def _label(self, phrases: list[range], openings: Floats, closings: Floats) -> list[Constituent]:
        firsts, lasts = np.array([(phrase[0], phrase[-1]) for phrase in phrases]).T
        widths = self._label_widths[WIDTH_BUCKETS[lasts - firsts]]
        weight, bias = self._labels
        scores = np.maximum(openings[firsts] + closings[lasts] + widths, 0) @ weight + bias
        scores[0, self._roots :] = scores[1:, : self._roots] = -np.inf
        return [
            Constituent(label, phrase.start, phrase.stop)
            for phrase, chain in zip(phrases, scores.argmax(1).tolist(), strict=True)
            for label in self._chains[chain]
        ]


def _boundaries(ends: Floats) -> tuple[Floats, Floats]:
    """What each word gives a span that opens with it, and one that closes with it."""
    first, last, before, after = ends.reshape(len(ends), 4, -1).swapaxes(0, 1)
    openings, closings = first.copy(), last.copy()
    openings[1:] += before[:-1]
    closings[:-1] += after[1:]
    return openings, closings


@vector_kernel
def _span_scores(
    openings: Floats, closings: Floats, widths: Floats, buckets: Ints, weight: Floats, bias: float
) -> Floats:
    scores = np.zeros((len(openings), len(openings)), np.float32)
    for first in range(len(openings)):
        for last in range(first, len(openings)):
            bucket, score = buckets[last - first], np.float32(bias)
            for unit in range(SPAN_SIZE):
                hidden = openings[first, unit] + closings[last, unit] + widths[bucket, unit]
                score += weight[unit] * max(hidden, np.float32(0))
            scores[first, last] = score
    return scores
