"""Minimises a penalty on the weights plus the cross-entropy of each row times its cost."""

import warnings

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Array, Floats, Ints, vector_kernel
from syntagma.numeric.matrices import Matrix, sparse

_MAX_EPOCHS = 100
_INTERCEPT = 0.5  # the value of the constant feature, whose weight is penalised like any other


def solve_l2(
    features: Matrix,
    targets: Array,
    costs: Floats,
    *,
    multi_label: bool,
    seed: int,
    progress: Progress,
    tolerance: float = 0.03,
) -> tuple[Floats, Floats]:
    """Weights [features, labels] and bias [labels], by stochastic dual coordinate ascent.

    After Shalev-Shwartz and Zhang (2014). One pass over the data serves every label, which makes
    it several times faster than scikit-learn's solvers once there are more than two.
    """
    weights = np.zeros((features.shape[1], targets.shape[1]), np.float32)
    bias = np.zeros(targets.shape[1], np.float32)
    duals = targets.astype(np.float32)
    random = np.random.default_rng(seed)
    rows = (
        features.data,
        features.indices.astype(np.int32, copy=False),
        features.indptr.astype(np.int64),
    )
    for epoch in range(_MAX_EPOCHS):
        order = random.permutation(len(targets))
        gap, loss = _ascend(*rows, order, costs, multi_label, targets, duals, weights, bias)
        progress(epoch / (epoch + 8), "Fitting weights")
        if gap <= tolerance * loss:
            break
    return weights, bias


@vector_kernel
def _ascend(
    values: Floats,
    columns: Ints,
    offsets: Ints,
    order: Ints,
    costs: Floats,
    multi_label: bool,
    targets: Array,
    duals: Floats,
    weights: Floats,
    bias: Floats,
) -> tuple[float, float]:
    """One epoch. Returns the summed distance from the predictions to the duals and to the targets.

    Throughout, weights = sum over rows of cost * outer(features, target - dual). At the optimum,
    each row's dual equals its predicted probabilities.
    """
    labels = len(bias)
    predicted, change = np.empty(labels, np.float32), np.empty(labels, np.float32)
    gap = loss = 0.0
    for row in order:
        square = _INTERCEPT**2
        for label in range(labels):
            predicted[label] = bias[label]
        for cell in range(offsets[row], offsets[row + 1]):
            value, column = values[cell], np.uint32(columns[cell])
            square += value * value
            for label in range(labels):
                predicted[label] += value * weights[column, label]
        _step(predicted, duals[row], costs[row] * square, multi_label, change)
        for label in range(labels):
            gap += abs(predicted[label] - duals[row, label])
            loss += abs(predicted[label] - targets[row, label])
            duals[row, label] += change[label]
            change[label] *= costs[row]
            bias[label] -= _INTERCEPT**2 * change[label]
        for cell in range(offsets[row], offsets[row + 1]):
            value, column = values[cell], np.uint32(columns[cell])
            for label in range(labels):
                weights[column, label] -= value * change[label]
    return gap, loss


@vector_kernel
def _step(
    scores: Floats, dual: Floats, stiffness: float, multi_label: bool, change: Floats
) -> None:
    """Turn logits into probabilities, and move towards them as far as curvature makes safe."""
    if multi_label:
        for label in range(len(scores)):
            p, q = 1 / (1 + np.exp(-max(scores[label], -30.0))), dual[label]
            high, low = max(p, q), min(p, q)
            curvature = high * (1 - low) / (high + 1 - low)
            scores[label], change[label] = p, (p - q) / (1 + stiffness * curvature)
        return
    top, total = -np.inf, 0.0
    for label in range(len(scores)):
        top = max(top, scores[label])
    for label in range(len(scores)):
        scores[label] = np.exp(max(scores[label] - top, -30.0))
        total += scores[label]
    concavity, length = 1e-30, 0.0
    for label in range(len(scores)):
        scores[label] /= total
        change[label] = scores[label] - dual[label]
        length += float(change[label]) ** 2
        concavity += float(change[label]) ** 2 / max(scores[label], dual[label])
    for label in range(len(scores)):
        change[label] *= concavity / (concavity + stiffness * length)


def solve_l1(
    features: Matrix,
    targets: Array,
    costs: Floats,
    *,
    multi_label: bool,
    seed: int,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """As `solve_l2`, but by LIBLINEAR, which sets each label against the rest."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression

    labels = targets.shape[1]
    weights, bias = np.zeros((features.shape[1], labels), np.float32), np.zeros(labels, np.float32)
    indexes = (part.astype(np.int32, copy=False) for part in (features.indices, features.indptr))
    features = sparse(features.data, *indexes, shape=features.shape)
    model = LogisticRegression(l1_ratio=1, solver="liblinear", tol=1e-3, random_state=seed)
    # Of two exclusive labels, the first can stay at zero.
    for label in range(1 if labels == 2 and not multi_label else 0, labels):
        progress(label / labels, "Fitting weights")
        wanted = targets[:, label]
        if wanted.all() or not wanted.any() or not features.shape[1]:
            bias[label] = np.log((wanted.sum() + 0.5) / ((~wanted).sum() + 0.5))
            continue
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            model.fit(features, wanted, sample_weight=costs)
        weights[:, label], bias[label] = model.coef_[0], model.intercept_[0]
    return weights, bias
