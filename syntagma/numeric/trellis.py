"""Viterbi, forward and forward-backward for a second-order hidden Markov model (Rabiner 1989).

Shapes throughout: `transitions[a, b, c]` is P(c | a, b), with the sentence's edge as the last
state; `states` [words + 3, choices] lists the states that each place may have, for two edges,
the words and a last edge; `emissions`, of that shape, is P(word | state), and 0 for no choice.
A cell [place, i, j] has choice i at the place before and choice j at this one.
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel


@kernel
def viterbi(transitions: Floats, states: Ints, emissions: Floats) -> tuple[Ints, float]:
    """The likeliest state of each word, and log10 of its probability together with the words."""
    places, choices = states.shape
    came_from = np.zeros((places, choices, choices), np.uint8)
    best = np.zeros((choices, choices))
    best[0, 0] = 1
    log10_prob, last = 0.0, 0
    for place in range(2, places):
        following = np.zeros((choices, choices))
        top, last = 0.0, 0
        for h in range(choices):
            for i in range(choices):
                for j in range(choices if best[h, i] else 0):
                    step = transitions[states[place - 2, h], states[place - 1, i], states[place, j]]
                    prob = best[h, i] * step * emissions[place, j]
                    if prob > following[i, j]:
                        following[i, j], came_from[place, i, j] = prob, h
                    if prob > top:
                        top, last = prob, i
        log10_prob += np.log10(top)
        _divide(following, top)
        best = following
    path = np.empty(places - 3, np.int64)
    after = 0
    for place in range(places - 2, 1, -1):
        path[place - 2] = states[place, last]
        last, after = came_from[place + 1, last, after], last
    return path, log10_prob


@kernel
def _divide(cells: Floats, scale: float) -> None:
    for i in range(len(cells) if scale else 0):
        for j in range(len(cells)):
            cells[i, j] /= scale


@kernel
def forward(
    transitions: Floats, states: Ints, emissions: Floats, kept: int
) -> tuple[Floats, Floats]:
    """Cells that sum to 1 at each place, and the divisors, whose product is the likelihood.

    Only the cells of the last `kept` places are kept: place p is at p % kept.
    """
    places, choices = states.shape
    alpha, scales = np.zeros((kept, choices, choices)), np.ones(places)
    alpha[1, 0, 0] = 1
    for place in range(2, places):
        before, cells = alpha[(place - 1) % kept], alpha[place % kept]
        cells.fill(0)
        for h in range(choices):
            for i in range(choices):
                for j in range(choices if before[h, i] else 0):
                    step = transitions[states[place - 2, h], states[place - 1, i], states[place, j]]
                    cells[i, j] += before[h, i] * step * emissions[place, j]
        scales[place] = cells.sum()
        _divide(cells, scales[place])
    return alpha, scales


@kernel
def backward(
    transitions: Floats,
    states: Ints,
    emissions: Floats,
    alpha: Floats,
    scales: Floats,
    trigram_counts: Floats,
) -> Floats:
    """The probability of each choice given all the words. Adds the expected trigram counts."""
    places, choices = states.shape
    posterior = np.zeros((places, choices))
    beta = np.ones((choices, choices))
    for place in range(places - 1, 1, -1):
        earlier = np.zeros((choices, choices))
        for h in range(choices):
            for i in range(choices):
                for j in range(choices if alpha[place - 1, h, i] else 0):
                    trigram = states[place - 2, h], states[place - 1, i], states[place, j]
                    onward = transitions[trigram] * beta[i, j] * emissions[place, j] / scales[place]
                    earlier[h, i] += onward
                    trigram_counts[trigram] += alpha[place - 1, h, i] * onward
                    posterior[place, j] += alpha[place - 1, h, i] * onward
        beta = earlier
    return posterior
