"""Compiled CKY, inside and outside. Charts are [start, end, symbol], and hold probabilities.

Each word's probabilities are scaled so that its best is 1, which keeps products far from underflow.
"""

from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel, vector_kernel


class Rules(NamedTuple):
    """Binary rules are [rules, (parent, left, right)], sorted by left child."""

    binary: Ints
    binary_weights: Floats
    left_bounds: Ints  # [symbols + 1]: where each left child's rules start
    chains: Ints  # [pairs, (top, bottom)]: every chain of one or more unary rules
    chain_weights: Floats  # of the best such chain, or of them all


def fill_chart(words: Floats, rules: Rules, best: bool) -> Floats:
    """Viterbi or inside probabilities. `words` is [words, symbols], P(word | symbol)."""
    return _fill_chart(words, rules, best).transpose(0, 2, 1)


@kernel
def _fill_chart(words: Floats, rules: Rules, best: bool) -> Floats:
    """The chart is kept twice, so that a rule reads all its split points from adjacent memory."""
    length, symbols = words.shape
    by_start = np.zeros((length, symbols, length + 1))
    by_end = np.zeros((length + 1, symbols, length))
    # How far each symbol reaches from each position, which rules out most split points.
    last_end = np.zeros((length, symbols), np.uint32)
    first_start = np.full((length + 1, symbols), length, np.uint32)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            direct = words[start].copy() if width == 1 else np.zeros(symbols)
            reach = last_end[start], first_start[end]
            _join(by_start[start], by_end[end], reach, direct, rules, best)
            cell = _with_unary_chains(direct, rules, best)
            for symbol in range(symbols):
                if cell[symbol] > 0:
                    by_start[start, symbol, end] = by_end[end, symbol, start] = cell[symbol]
                    last_end[start, symbol], first_start[end, symbol] = end, start
    return by_start


@vector_kernel
def _join(
    lefts: Floats,
    rights: Floats,
    reach: tuple[Ints, Ints],
    parents: Floats,
    rules: Rules,
    best: bool,
) -> None:
    """`lefts` and `rights` are [symbols, split point]."""
    last_end, first_start = reach
    binary, bounds = rules.binary, rules.left_bounds
    for left in np.flatnonzero(last_end):
        for rule in range(bounds[left], bounds[left + 1]):
            right, score = np.uint32(binary[rule, 2]), 0.0
            for split in range(first_start[right], min(last_end[left] + 1, rights.shape[1])):
                product = lefts[left, np.uint32(split)] * rights[right, np.uint32(split)]
                score = max(score, product) if best else score + product
            if score > 0:
                parent, score = binary[rule, 0], score * rules.binary_weights[rule]
                parents[parent] = max(parents[parent], score) if best else parents[parent] + score


@kernel
def _with_unary_chains(direct: Floats, rules: Rules, best: bool) -> Floats:
    cell, chains = direct.copy(), rules.chains
    for chain in range(len(chains)):
        top, below = chains[chain, 0], direct[chains[chain, 1]]
        if below > 0:
            score = rules.chain_weights[chain] * below
            cell[top] = max(cell[top], score) if best else cell[top] + score
    return cell


@kernel
def fill_outside(inside: Floats, rules: Rules, binary_counts: Floats) -> Floats:
    """Outside probabilities over the sentence's. Adds each binary rule's expected uses."""
    length = len(inside)
    outside = np.zeros(inside.shape)
    outside[0, length, 0] = 1 / inside[0, length, 0]
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            end = start + width
            cell = outside[start, end]
            as_child = cell.copy()
            for chain in range(len(rules.chains)):
                top, bottom = rules.chains[chain, 0], rules.chains[chain, 1]
                cell[bottom] += rules.chain_weights[chain] * as_child[top]
            for split in range(start + 1, end):
                lefts, rights = inside[start, split], inside[split, end]
                for left in np.flatnonzero(lefts):
                    for rule in range(rules.left_bounds[left], rules.left_bounds[left + 1]):
                        right = rules.binary[rule, 2]
                        above = cell[rules.binary[rule, 0]] * rules.binary_weights[rule]
                        outside[start, split, left] += above * rights[right]
                        outside[split, end, right] += above * lefts[left]
                        binary_counts[rule] += above * lefts[left] * rights[right]
    return outside
