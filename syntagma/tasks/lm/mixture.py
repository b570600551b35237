"""Mixes the models of several texts into one, by Bayesian interpolation (Allauzen and Riley 2011).

A text's model counts for more after a context that is more usual in that text. So "the battery"
is continued as product reviews would continue it, however much longer the other texts are.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.tasks.lm import pruning
from syntagma.tasks.lm.counting import Level
from syntagma.tasks.lm.smoothing import Estimate, Fit, modified_kneser_ney
from syntagma.tasks.lm.vocabulary import START


def mix(
    whole: Sequence[Level], parts: Sequence[Sequence[Level]], weights: Sequence[float], fit: Fit
) -> Iterable[Estimate]:
    """Half the weight goes to the model of all the text, since small parts are sparse alone."""
    shares = [0.5, *(weight / sum(weights) / 2 for weight in weights)]
    fits = [fit, *(Fit(fit.uniform) for _ in parts)]
    joint = [np.zeros(len(level)) for level in whole]
    for levels, share, own_fit in zip((whole, *parts), shares, fits, strict=True):
        paths = np.array([share])  # the model's share, times its probability of each whole n-gram
        for depth, estimate in enumerate(modified_kneser_ney(levels, own_fit)):
            paths = paths[whole[depth].prefixes] * estimate.probabilities
            if depth == 0:
                paths[START] = share
            joint[depth] += paths
    if any(own_fit.warnings for own_fit in fits[1:]):
        fit.warnings.append("A dataset of the mixture is so small that it has fallback discounts.")
    for depth in range(len(whole) - 1, 0, -1):
        joint[depth] /= joint[depth - 1][whole[depth].prefixes]
    joint[0][START] = 0
    return pruning.renormalised(whole, joint)


def mixed_shares(parts: Sequence[Sequence[Level]], weights: Sequence[float]) -> list[Floats]:
    """As `pruning.context_shares`, for text drawn from the parts in these proportions."""
    mixed = [np.zeros(level.contexts, np.float32) for level in parts[0]]
    for levels, weight in zip(parts, weights, strict=True):
        for total, shares in zip(mixed, pruning.context_shares(levels), strict=True):
            total += shares * (weight / sum(weights))
    return list(mixed)
