"""Fits the weights of Jelinek-Mercer (1980) interpolation to held-out text, by EM."""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.tasks.lm.counting import ABSENT, count_part, index_ngrams
from syntagma.tasks.lm.vocabulary import START

_MAX_ROUNDS = 200
_TOLERANCE = 1e-5


def fit_weights(counted: Ints, held_out: Ints, uniform: Floats, order: int) -> list[float]:
    """The weight of each order's relative frequency against all that lies below it."""
    frequencies, usable = _frequencies(counted, held_out, len(uniform), order)
    events = uniform[held_out] > 0
    frequencies, usable, base = frequencies[:, events], usable[:, events], uniform[held_out[events]]
    weights = np.full(order, 0.5)
    for _ in range(_MAX_ROUNDS):
        # shares[n]: first the chance of each token and of order n producing it, then the posterior.
        shares = np.empty((order + 1, len(base)))
        passed_down = np.ones(len(base))
        for depth in reversed(range(order)):
            weight = weights[depth] * usable[depth]
            shares[depth + 1] = passed_down * weight * frequencies[depth]
            passed_down *= 1 - weight
        shares[0] = passed_down * base
        shares /= shares.sum(axis=0)
        reached = (np.cumsum(shares, axis=0)[1:] * usable).sum(axis=1)
        # A sliver of an event on each side keeps every weight strictly between 0 and 1.
        previous, weights = weights, (shares[1:].sum(axis=1) + 0.01) / (reached + 0.02)
        if np.abs(weights - previous).max() < _TOLERANCE:
            break
    return [float(weight) for weight in weights]


def _frequencies(counted: Ints, held_out: Ints, words: int, order: int) -> tuple[Floats, Array]:
    """[order, held-out tokens]: the relative frequency, and whether the context was seen at all."""
    tokens = np.concatenate((counted, held_out))
    frequencies = np.zeros((order, len(held_out)))
    usable = np.zeros((order, len(held_out)), np.bool_)
    for depth, (both, ngram_at) in enumerate(index_ngrams(tokens, tokens == START, words, order)):
        level = count_part(both, ngram_at[: len(counted)], unigrams=depth == 0)
        starts = np.flatnonzero(ngram_at[len(counted) :] != ABSENT)
        ngrams = ngram_at[len(counted) + starts]
        totals = level.sum_by_context(level.counts)[level.prefixes[ngrams]]
        frequencies[depth, starts + depth] = level.counts[ngrams] / np.maximum(totals, 1)
        usable[depth, starts + depth] = totals > 0
    return frequencies, usable
