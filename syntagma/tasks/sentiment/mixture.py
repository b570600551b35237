"""How far to trust each half of the model: temperature scaling (Guo et al. 2017) for two experts.

The network and each n-gram contrast get a factor for short texts, one for long texts, and one that
adds to these where a text is emphatic. So few factors can be fitted on a small dev set, and none
of them can reverse an expert's opinion.
"""

import numpy as np
from scipy.optimize import minimize

from syntagma.core.arrays import Floats
from syntagma.numeric.probability import cross_entropy
from syntagma.tasks.sentiment.examples import Examples
from syntagma.tasks.sentiment.model import TRAITS
from syntagma.tasks.sentiment.ngram_training import NgramModel

_EVEN = 0.5
_PRIOR_TEXTS = 5.0  # the pull towards even factors, which decides when the dev set is tiny


def fit_mixture(linear: NgramModel, opinions: Floats, dev: Examples) -> Floats:
    """The matrix that turns `SentimentModel.opinions` into logits."""
    experts = _experts(linear)
    factors = fit_factors(np.einsum("to,eol->tle", opinions, experts), dev)
    mixture: Floats = np.tensordot(factors, experts, axes=1)
    return mixture


def fit_factors(logits: Floats, dev: Examples) -> Floats:
    """A factor for each expert, from their `logits` [texts, labels, experts]."""
    gold = np.eye(logits.shape[1])[dev.targets]

    def loss_and_gradient(factors: Floats) -> tuple[float, Floats]:
        losses, errors = cross_entropy(logits @ factors, gold, multi_label=False)
        loss = dev.weights @ losses
        gradient = np.einsum("t,tl,tle->e", dev.weights, errors, logits)
        shift = factors - _EVEN
        return loss + _PRIOR_TEXTS * shift @ shift, gradient + 2 * _PRIOR_TEXTS * shift

    factors = np.full(logits.shape[2], _EVEN)
    if len(logits):
        factors = minimize(loss_and_gradient, factors, jac=True, bounds=[(0, 5)] * len(factors)).x
    return factors


def _experts(linear: NgramModel) -> Floats:
    """The mixture that heeds one expert for one trait, for each, [experts, opinions, labels]."""
    contrasts, labels = linear.contrasts.shape
    experts = np.zeros((1 + contrasts, labels + contrasts + 1, labels))
    experts[0, :labels] = np.eye(labels)
    for number, contrast in enumerate(linear.contrasts / 2):
        experts[1 + number, labels + number] = contrast * linear.scales[number]
        experts[1 + number, -1] = contrast * linear.biases[number]
    return np.kron(np.eye(TRAITS)[:, :, None], experts)
