"""Finding and learning sequences of moves. `gold` holds heads as `transitions` numbers them."""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel
from syntagma.tasks.parsing.arc_eager.perceptron import class_scores, update
from syntagma.tasks.parsing.arc_eager.transitions import (
    HEAD,
    ILLEGAL,
    MOVES,
    initial_state,
    is_legal,
    make_move,
    move_costs,
    state_keys,
)
from syntagma.tasks.parsing.structure import top_down


def best_heads(weights: Floats, attributes: Ints, beam: int) -> list[int]:
    """A projective tree with one root. Words count from 1 here, and 0 is the root."""
    words = len(attributes) - 1
    moves, _ = _beam_search(weights, attributes, beam)
    heads: list[int] = ((_heads_after(moves[-1], words) + 1) % (words + 1)).tolist()
    if heads.count(0) > 1:
        sizes = [1] * (words + 1)
        for word in reversed(top_down(heads)):
            sizes[heads[word - 1]] += sizes[word]
        root = max(range(1, words + 1), key=sizes.__getitem__)
        heads = [head or (0 if word == root else root) for word, head in enumerate(heads, 1)]
    return heads


@kernel
def learn_greedily(weights: Floats, attributes: Ints, gold: Ints, explore: bool, step: int) -> None:
    """With `explore`, follow the parser's own mistakes, so that it learns to recover."""
    state = initial_state(len(gold))
    for _ in range(2 * len(gold)):
        keys = state_keys(state, attributes, weights)
        scores, costs = class_scores(weights, keys, MOVES), move_costs(state, gold)
        guess, right = (
            _best_within(scores, costs, ILLEGAL - 1),
            _best_within(scores, costs, costs.min()),
        )
        if guess != right:
            update(weights, keys, right, 1.0, step)
            update(weights, keys, guess, -1.0, step)
        make_move(state, guess if explore else right)


def learn_with_beam(weights: Floats, attributes: Ints, gold: Ints, beam: int, step: int) -> None:
    """Update at the prefix where the oracle trails most (Huang, Fayong and Guo 2012)."""
    right, right_scores = _oracle_path(weights, attributes, gold)
    guesses, guess_scores = _beam_search(weights, attributes, beam)
    is_wrong = np.tril(guesses != right).any(axis=1)
    if is_wrong[-1]:
        last = int(np.where(is_wrong, guess_scores - right_scores, -np.inf).argmax())
        common = int((guesses[last] != right).argmax())
        _update_path(weights, attributes, right[: last + 1], common, 1.0, step)
        _update_path(weights, attributes, guesses[last, : last + 1], common, -1.0, step)


@kernel
def _best_within(scores: Floats, costs: Ints, limit: int) -> int:
    best = -1
    for move in range(MOVES):
        if costs[move] <= limit and (best < 0 or scores[move] > scores[best]):
            best = move
    return best


@kernel
def _beam_search(weights: Floats, attributes: Ints, beam: int) -> tuple[Ints, Floats]:
    """After each step, the best sequence so far [steps, steps], and its score."""
    steps = 2 * (len(attributes) - 1)
    best_moves, best_scores = np.zeros((steps, steps), np.int64), np.zeros(steps)
    items = [(0.0, initial_state(steps // 2), np.zeros(steps, np.int64))]
    for step in range(steps):
        totals = np.full(len(items) * MOVES, -np.inf)
        for rank, (total, state, _) in enumerate(items):
            scores = class_scores(weights, state_keys(state, attributes, weights), MOVES)
            for move in range(MOVES):
                if is_legal(state, move):
                    totals[rank * MOVES + move] = total + scores[move]
        previous, items = items, items[:0]
        while len(items) < beam and totals.max() > -np.inf:
            choice = int(totals.argmax())
            state, moves = previous[choice // MOVES][1].copy(), previous[choice // MOVES][2].copy()
            make_move(state, choice % MOVES)
            moves[step] = choice % MOVES
            items.append((totals[choice], state, moves))
            totals[choice] = -np.inf
        best_scores[step] = items[0][0]
        for earlier in range(step + 1):
            best_moves[step, earlier] = items[0][2][earlier]
    return best_moves, best_scores


@kernel
def _oracle_path(weights: Floats, attributes: Ints, gold: Ints) -> tuple[Ints, Floats]:
    """The cheapest moves, ties going to the best scored, and the score of each prefix."""
    state, total = initial_state(len(gold)), 0.0
    moves, totals = np.zeros(2 * len(gold), np.int64), np.zeros(2 * len(gold))
    for step in range(len(moves)):
        scores = class_scores(weights, state_keys(state, attributes, weights), MOVES)
        costs = move_costs(state, gold)
        move = _best_within(scores, costs, costs.min())
        total += scores[move]
        moves[step], totals[step] = move, total
        make_move(state, move)
    return moves, totals


@kernel
def _update_path(
    weights: Floats, attributes: Ints, moves: Ints, first: int, change: float, step: int
) -> None:
    state = initial_state(len(attributes) - 1)
    for index in range(len(moves)):
        if index >= first:
            update(
                weights,
                state_keys(state, attributes, weights),
                moves[index],
                change,
                step,
            )
        make_move(state, moves[index])


@kernel
def _heads_after(moves: Ints, words: int) -> Ints:
    state = initial_state(words)
    for move in moves:
        make_move(state, move)
    return state[HEAD, :words]
