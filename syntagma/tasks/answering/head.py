"""The layer that scores every span of a window against the window having no answer."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT
from syntagma.tasks.answering.windows import LONGEST_ANSWER, ContextWindow

PAIR_UNITS = 32
EDGE_UNITS = 2 + 2 * PAIR_UNITS
INSIDE_A_WORD = -30.0  # not infinite, so that a window within one long word still has spans


@dataclass(frozen=True, slots=True)
class SpanHead:
    """A span's logit sums scores for its start, its end, the two together and its length."""

    edges: Floats  # [EDGE_UNITS, units]: a start's score, an end's, and a vector for each
    lengths: Floats  # [LONGEST_ANSWER]
    no_answer: Floats  # [2, units]: for the first state, and for the mean of the question's
    no_answer_bias: Floats  # [1]

    @classmethod
    def read(cls, artifact: Artifact, units: int) -> Self:
        shapes = {
            "edges": (EDGE_UNITS, units),
            "lengths": (LONGEST_ANSWER,),
            "no_answer": (2, units),
            "no_answer_bias": (1,),
        }
        return cls(
            *(artifact.bounded(name, np.float32, own, WEIGHT_LIMIT) for name, own in shapes.items())
        )

    def log_odds(self, window: ContextWindow, states: Floats) -> Floats:
        """[first piece, further pieces]: of each span against no answer. Past the end, -inf."""
        reading = window.reading
        edges = states[reading.text] @ self.edges.T
        starts = edges[:, 0] + INSIDE_A_WORD * ~window.can_start
        ends = edges[:, 1] + INSIDE_A_WORD * ~window.can_end
        pairs = edges[:, 2 : 2 + PAIR_UNITS] @ edges[:, 2 + PAIR_UNITS :].T * PAIR_UNITS**-0.5
        spans = np.pad(
            starts[:, None] + ends + pairs, [(0, 0), (0, LONGEST_ANSWER)], constant_values=-np.inf
        )
        lasts = np.arange(len(edges))[:, None] + np.arange(LONGEST_ANSWER)
        summary = np.stack([states[0], states[: reading.head].mean(axis=0)])
        nothing = (summary * self.no_answer).sum() + self.no_answer_bias
        log_odds: Floats = np.take_along_axis(spans, lasts, axis=1) + self.lengths - nothing
        return log_odds
