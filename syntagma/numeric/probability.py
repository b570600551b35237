"""From logits to probabilities that mean what they say, and from those to decisions."""

import numpy as np

from syntagma.core.arrays import Array, Floats

# Gaussian priors that keep a few held-out rows from moving the probabilities far.
_LOG_SLOPE_PRECISION = 4.0
_OFFSET_PRECISION = 4.0
_MIN_POSITIVES_TO_TUNE = 5


def probabilities(logits: Floats, *, multi_label: bool = False) -> Floats:
    """[texts, labels]: a sigmoid for each label if `multi_label`, or else a softmax."""
    found: Floats = np.exp(logits - _log_normaliser(logits, multi_label))
    return found


def softmax(logits: Floats) -> Floats:
    """A quicker variant of `probabilities`, which rounds the last digit differently.

    A model must keep to one of the two: that digit can break a tie in an explanation.
    """
    odds: Floats = np.exp(logits - logits.max(axis=1, keepdims=True))
    odds /= odds.sum(axis=1, keepdims=True)
    return odds


def cross_entropy(logits: Floats, targets: Array, *, multi_label: bool) -> tuple[Floats, Floats]:
    """The loss of each text in nats, and its gradient [texts, labels] in the logits."""
    normaliser = _log_normaliser(logits, multi_label)
    losses = normaliser.sum(axis=1) - (logits * targets).sum(axis=1)
    return losses, np.exp(logits - normaliser) - targets


def calibrate(
    logits: Floats, targets: Array, costs: Floats, *, multi_label: bool
) -> tuple[float, Floats]:
    """The slope and the offsets [labels] that fit held-out logits best.

    This is temperature scaling (Guo et al. 2017) with a bias for each label.
    """
    from scipy.optimize import minimize

    precisions = np.array([_LOG_SLOPE_PRECISION] + [_OFFSET_PRECISION] * targets.shape[1])

    def objective(point: Floats) -> tuple[float, Floats]:
        scaled = np.exp(point[0]) * logits
        losses, errors = cross_entropy(scaled + point[1:], targets, multi_label=multi_label)
        gradient = np.concatenate(([costs @ (errors * scaled).sum(axis=1)], costs @ errors))
        return costs @ losses + precisions @ point**2 / 2, gradient + precisions * point

    bounds = [(-5, 5)] * len(precisions)
    options = {"maxiter": 30, "ftol": 1e-6}
    start = np.zeros(len(precisions))
    best = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return float(np.exp(best[0])), best[1:]


def tune_thresholds(scores: Floats, targets: Array) -> Floats:
    """For each label, the threshold with the best F1 on held-out scores [texts, labels]."""
    return np.array([_best_threshold(*pair) for pair in zip(scores.T, targets.T, strict=True)])


def _best_threshold(scores: Floats, wanted: Array) -> float:
    if min(wanted.sum(), (~wanted).sum()) < _MIN_POSITIVES_TO_TUNE:
        return 0.5
    order = np.argsort(-scores)
    ranked = scores[order]
    f1 = 2 * np.cumsum(wanted[order]) / (np.arange(1, len(order) + 1) + wanted.sum())
    cuts = np.flatnonzero(ranked[:-1] > ranked[1:])
    if not len(cuts):
        return 0.5
    best = cuts[f1[cuts].argmax()]
    return float(ranked[best] + ranked[best + 1]) / 2


def _log_normaliser(logits: Floats, multi_label: bool) -> Floats:
    if multi_label:
        return np.logaddexp(0, logits)
    top = logits.max(axis=1, keepdims=True)
    total: Floats = top + np.log(np.exp(logits - top).sum(axis=1, keepdims=True))
    return total
