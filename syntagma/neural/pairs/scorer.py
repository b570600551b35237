"""Serves the pair network. For each anchor, a small BiLSTM reads the words as seen from it.

That gives most of what marking the anchor in the transformer's input would (Shi and Lin 2019),
without a pass of the transformer for each anchor. `network.py` trains the same sums.
"""

from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.work import checked, slices
from syntagma.neural.pairs.dense import Dense
from syntagma.neural.pairs.grid import DISTANCES, Anchors
from syntagma.neural.transformer.matrices import StoredMatrix

PAIRS = "pairs"  # the name of the part of a model's artifact that holds it

_ANCHORS_AT_ONCE = 32


class PairSizes(BaseModel):
    word: int = Field(ge=1, le=1024)
    pair: int = Field(ge=1, le=1024)
    hidden: int = Field(ge=1, le=1024)  # two less than a multiple of 16 serves fastest


class PairScorer:
    def __init__(self, artifact: Artifact, outputs: int) -> None:
        from syntagma.neural.graph import PINS, Graph

        self.sizes = sizes = artifact.config(PairSizes)
        self._pins = PINS
        self._word = Dense(artifact, "word", sizes.word, 2 * sizes.pair)
        self._anchor = Dense(artifact, "anchor", sizes.word, 2 * sizes.pair)
        self._distances = StoredMatrix.read(artifact, "distances", DISTANCES, sizes.pair)[:]
        output = Dense(artifact, "output", 2 * sizes.hidden + sizes.pair, outputs)

        def pinned(weight: Floats) -> Floats:
            return np.pad(weight, [(0, len(PINS)), (0, 0)])

        gates = [
            Dense(artifact, name, sizes.pair + sizes.hidden, 4 * sizes.hidden)
            for name in ("rightward", "leftward")
        ]
        graph = Graph()
        pairs = graph.input("pairs", np.float32, [None, None, sizes.pair + len(PINS)])
        states = graph.bilstm(
            pairs,
            graph.input("lengths", np.int32, [None]),
            np.stack([pinned(own.weight[: sizes.pair]) for own in gates]),
            np.stack([own.weight[sizes.pair :] for own in gates]),
            np.stack([own.bias for own in gates]),
        )
        parts = np.split(output.weight, [sizes.hidden, 2 * sizes.hidden])
        joined = graph.node("Concat", states, pairs, axis=2)
        product = graph.node("MatMul", joined, np.concatenate([*map(pinned, parts)]))
        self._session = graph.compile([graph.node("Add", product, output.bias)])

    def scores(self, words: Floats, views: Floats, anchors: Anchors) -> Iterator[Floats]:
        """For each anchor, [its words, outputs]. `views` has a vector for each, as `words` do."""
        for chosen in checked(slices(len(views), _ANCHORS_AT_ONCE)):
            some = anchors.some(chosen)
            pairs = self._pairs(words, self._anchor(views[chosen]), some)
            inputs = {"pairs": pairs, "lengths": some.lengths.astype(np.int32)}
            scores = self._session.run(inputs)[0]
            for number, length in enumerate(some.lengths.tolist()):
                yield scores[:length, number]

    def _pairs(self, words: Floats, of_anchors: Floats, anchors: Anchors) -> Floats:
        size, first = self.sizes.pair, anchors.firsts.min()
        seen = self._word(words[first : anchors.ends.max()])[anchors.words() - first]
        sums = seen[..., size:] * of_anchors[:, size:]
        sums += seen[..., :size]
        sums += of_anchors[:, :size]
        sums += self._distances[anchors.distances()]
        pairs = np.empty((*sums.shape[:2], size + len(self._pins)), np.float32)
        pairs[..., :size], pairs[..., size:] = np.tanh(sums), self._pins
        return pairs
