"""How much more often two things occur together than they would by chance."""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.numeric.matrices import Matrix, cell_rows, column_sums, sparse, with_values


def pmi(joint: Array, first: Array, second: Array, total: float) -> Floats:
    """Pointwise mutual information in bits, from the counts of each pair and of its members."""
    bits: Floats = np.log2(joint.astype(float) * total / (first * second))
    return bits


def ppmi(counts: Matrix, context_exponent: float = 1.0) -> Matrix:
    """max(0, log2(P(c|w) / P(c))) in the same cells, with P(c) ∝ count(c) ** `context_exponent`."""
    rows, weights = cell_rows(counts), column_sums(counts) ** context_exponent
    words, contexts = np.bincount(rows, counts.data)[rows], weights[counts.indices]
    return with_values(counts, pmi(counts.data, words, contexts, weights.sum()).clip(min=0))


def positive_pmi(features: Matrix, contexts: Matrix, itself: Ints, *, min_count: int = 1) -> Matrix:
    """[features, contexts] in nats, from presence in sentences, discounted where counts are low.

    The discount is Pantel and Ravichandran's. `itself` [contexts] is the feature that each
    context is, and says nothing about.
    """
    joint = (features.T.tocsr() @ contexts).tocoo()
    wanted = (joint.row != itself[joint.col]) & (joint.data >= min_count)
    rows, columns, counts = joint.row[wanted], joint.col[wanted], joint.data[wanted]
    first, second = column_sums(features)[rows], column_sums(contexts)[columns]
    rarer = np.minimum(first, second)
    nats = pmi(counts, first, second, features.shape[0]) * np.log(2)
    values = nats * counts / (counts + 1) * rarer / (rarer + 1)
    positive = values > 0
    return sparse((values[positive], (rows[positive], columns[positive])), shape=joint.shape)


def log_count_ratios(inside: Floats, outside: Floats, share: float, prior: float = 0) -> Floats:
    """The naive Bayes ratios by which Wang and Manning (2012) scale a regression's features.

    `inside` and `outside` count each feature in a class and in the rest, and the class has `share`
    of all counts. Both are scaled up to the whole corpus, and then `prior` is added.
    """
    return np.log((inside / share + prior) / (outside / (1 - share) + prior))
