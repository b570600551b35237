"""Mixes the models of several texts into one, by Bayesian interpolation (Allauzen and Riley 2011).

A text's model counts for more after a context that is more usual in that text. So "the battery"
is continued as reviews would continue it, however much longer the other texts are.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from app.nlp.arrays import Floats
from app.nlp.lm.counting import Level
from app.nlp.lm.smoothing import Estimate
from app.nlp.lm.vocabulary import START


def mix(
    levels: Sequence[Level], models: Iterable[tuple[float, Iterable[Estimate]]]
) -> list[Floats]:
    """Each order's probabilities, from weighted models that all have the n-grams of `levels`."""
    joint = [np.zeros(len(level)) for level in levels]
    total = 0.0
    for weight, estimates in models:
        total += weight
        paths = np.array([weight])  # the weight times the probability of each whole n-gram
        for depth, (level, estimate) in enumerate(zip(levels, estimates, strict=True)):
            paths = paths[level.prefixes] * estimate.probabilities
            if depth == 0:
                paths[START] = weight
            joint[depth] += paths
    for depth in range(len(levels) - 1, 0, -1):
        joint[depth] /= joint[depth - 1][levels[depth].prefixes]
    joint[0] /= total
    joint[0][START] = 0
    return joint
