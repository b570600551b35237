"""Temperature scaling with a temperature for each text.

With one temperature, scores are too low on plain statements and too high on subtle reviews. Scaling
all of a text's logits alike changes its scores, and never its label.
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.numeric.probability import cross_entropy

_PENALTY = 1.5
_WIDEST = 2.0  # the bound on the logarithm of a factor


def sharpness(styles: Floats, sharpening: Floats) -> Floats:
    """The factor for the logits of each style."""
    factors: Floats = np.exp(np.clip(styles @ sharpening, -_WIDEST, _WIDEST))
    return factors


def fit_sharpening(logits: Floats, styles: Floats, targets: Ints) -> Floats:
    from scipy.optimize import minimize  # slow to import, and serving never needs it

    gold = np.eye(logits.shape[1])[targets]

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        scaled = logits * sharpness(styles, weights)[:, None]
        losses, errors = cross_entropy(scaled, gold, multi_label=False)
        gradient = styles.T @ (errors * scaled).sum(axis=1)
        return losses.sum() + _PENALTY * weights @ weights, gradient + 2 * _PENALTY * weights

    start = np.zeros(styles.shape[1])
    fitted: Floats = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B").x
    return fitted
