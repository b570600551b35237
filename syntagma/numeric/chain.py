"""Inference on a linear chain (Lafferty, McCallum and Pereira 2001), and compiled training.

Shapes throughout: `scores` is float32 [words, states]; `transitions` is float32
[states + 1, states + 1], from row to column, with the sentence's edge last and -inf for a
forbidden step; sentence i has the words from `bounds[i]` to `bounds[i + 1]`.
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel, vector_kernel

ABSENT = -1  # in place of a feature's row

# A smaller gradient is not applied. Most words are soon this sure, which saves most of the time.
_NEGLIGIBLE = 1e-3


@kernel
def best_paths(scores: Floats, transitions: Floats, bounds: Ints) -> Ints:
    """Viterbi's algorithm: the state of each word."""
    words, edge = scores.shape
    path = np.empty(words, np.int64)
    came_from = np.zeros((words, edge), np.int16)
    best, following = np.empty(edge), np.empty(edge)
    for sentence in range(len(bounds) - 1):
        first, end = bounds[sentence], bounds[sentence + 1]
        for word in range(first, end):
            for state in range(edge):
                top = transitions[edge, state] if word == first else -np.inf
                for before in range(0 if word == first else edge):
                    if best[before] + transitions[before, state] > top:
                        top = best[before] + transitions[before, state]
                        came_from[word, state] = before
                following[state] = top + scores[word, state]
            best, following = following, best
        state, top = 0, -np.inf
        for last in range(edge):
            if best[last] + transitions[last, edge] > top:
                state, top = last, best[last] + transitions[last, edge]
        for word in range(end - 1, first - 1, -1):
            path[word] = state
            state = came_from[word, state]
    return path


@vector_kernel
def _forward(factors: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """Forward sums that add to 1 at each word, and what each was divided by."""
    words, edge = factors.shape
    alpha, scales = np.zeros((words, edge)), np.zeros(words + 1)
    for word in range(words):
        for before in range(1 if word == 0 else edge):
            row, mass = (edge, 1.0) if word == 0 else (before, alpha[word - 1, before])
            for state in range(edge):
                alpha[word, state] += mass * steps[row, state]
        for state in range(edge):
            alpha[word, state] *= factors[word, state]
            scales[word] += alpha[word, state]
        for state in range(edge):
            alpha[word, state] /= scales[word]
    for state in range(edge):
        scales[words] += alpha[words - 1, state] * steps[state, edge]
    return alpha, scales


@vector_kernel
def _factors(scores: Floats) -> Floats:
    """The exponentials of each word's scores, over the largest of them."""
    factors = np.empty(scores.shape)
    for word in range(len(scores)):
        top = scores[word, 0]
        for score in scores[word]:
            top = max(top, score)
        for state in range(scores.shape[1]):
            # The floor keeps every path possible, so no scale is ever zero.
            factors[word, state] = np.exp(max(scores[word, state] - top, -80.0))
    return factors


@vector_kernel
def sentence_gradient(
    scores: Floats, transitions: Floats, gold: Ints, d_scores: Floats, d_transitions: Floats
) -> float:
    """Return -log P(gold) of one sentence, and add its gradient to the last two arrays."""
    words, edge = scores.shape
    factors, steps = _factors(scores), np.empty(transitions.shape)
    for before in range(edge + 1):
        for state in range(edge + 1):
            steps[before, state] = np.exp(transitions[before, state])
    alpha, scales = _forward(factors, steps)

    beta, ahead = np.empty(edge), np.empty(edge)
    for state in range(edge):
        beta[state] = steps[state, edge] / scales[words]
        d_transitions[state, edge] += alpha[words - 1, state] * beta[state]
    d_transitions[gold[words - 1], edge] -= 1
    loss: float = np.log(scales[words] / steps[gold[words - 1], edge])
    for word in range(words - 1, -1, -1):
        for state in range(edge):
            d_scores[word, state] += alpha[word, state] * beta[state]
            ahead[state] = beta[state] * factors[word, state] / scales[word]
        for before in range(1 if word == 0 else edge):
            row, mass = (edge, 1.0) if word == 0 else (before, alpha[word - 1, before])
            total = 0.0
            for state in range(edge):
                onward = steps[row, state] * ahead[state]
                d_transitions[row, state] += mass * onward
                total += onward
            beta[before] = total
        row = gold[word - 1] if word else edge
        d_scores[word, gold[word]] -= 1
        d_transitions[row, gold[word]] -= 1
        loss += np.log(scales[word] / (factors[word, gold[word]] * steps[row, gold[word]]))
    return loss


@vector_kernel
def feature_scores(rows: Ints, weights: Floats) -> Floats:
    """Sum the rows [words, templates] of `weights` [features, states]."""
    scores = np.zeros((len(rows), weights.shape[1]), np.float32)
    for word in range(len(rows)):
        for row in rows[word]:
            if row != ABSENT:
                for state in range(weights.shape[1]):
                    scores[word, state] += weights[row, state]
    return scores


@kernel
def adagrad_step(
    weights: Floats, squares: Floats, rows: Ints, gradients: Floats, rate: float
) -> None:
    """Apply `gradients[i]` to each row in `rows[i]` (Duchi, Hazan and Singer 2011)."""
    for item in range(len(rows)):
        for state in range(weights.shape[1]):
            gradient = gradients[item, state]
            if abs(gradient) < _NEGLIGIBLE:
                continue
            for row in rows[item]:
                if row != ABSENT:
                    squares[row, state] += gradient * gradient
                    weights[row, state] -= rate * gradient / np.sqrt(squares[row, state])
