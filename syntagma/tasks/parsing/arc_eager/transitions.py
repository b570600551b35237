"""The arc-eager system (Nivre 2003), its features (Zhang and Nivre 2011) and its dynamic oracle.

Words count from 0. The index after the last word stands for the root, which ends the buffer, and
for any absent word. A state is an int array [FIELDS, words + 1]. A parse takes 2 * words moves.
"""

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel
from syntagma.tasks.parsing.arc_eager.perceptron import compile_templates, feature_keys

SHIFT, RIGHT, REDUCE, LEFT = range(4)
MOVES = 4
ILLEGAL = 1_000_000

HEAD, _BELOW, _LEFT1, _LEFT2, _RIGHT1, _RIGHT2, _TOP, _FRONT, _LEFTS, _RIGHTS = range(10)

_TEMPLATES = compile_templates(
    "s0 s1 s0h s0hh s0l s0l2 s0r s0r2 b0 b1 b2 b0l b0l2 before after".split(),  # noqa: SIM905
    ["s0.lefts", "s0.rights", "b0.lefts", "distance", "attached"],
    """
    s0.word s0.tag s0.word+s0.tag s0.suffix+s0.tag b0.word b0.tag b0.word+b0.tag b0.suffix+b0.tag
    b1.word b1.tag b1.word+b1.tag b2.word b2.tag s1.word s1.tag
    s0.word+s0.tag+b0.word+b0.tag s0.word+s0.tag+b0.tag s0.tag+b0.word+b0.tag s0.word+b0.word
    s0.tag+b0.tag b0.tag+b1.tag s0.suffix+s0.tag+b0.tag s0.tag+b0.suffix+b0.tag
    b0.tag+b1.tag+b2.tag s0.tag+b0.tag+b1.tag s0.tag+b0.word+b1.tag s0.tag+b0.tag+b1.word
    s0.tag+b0.tag+b1.tag+b2.tag s0h.tag+s0.tag+b0.tag s1.tag+s0.tag+b0.tag+attached
    s0.tag+s0l.tag+b0.tag s0.tag+s0r.tag+b0.tag s0.tag+b0.tag+b0l.tag
    s0.tag+s0l.word+b0.tag s0.tag+s0r.word+b0.tag s0.tag+b0.tag+b0l.word s0.word+b0l.word
    s0.tag+b0.tag+b0l.tag+b0l2.tag s0.tag+b0.tag+s0l.tag+b0l.tag s0.tag+b0.tag+b0l2.word
    s0.tag+after.tag+before.tag+b0.tag s0.tag+b0.tag+before.word s1.tag+s0.tag+b0.word
    s0.word+distance s0.tag+distance b0.word+distance b0.tag+distance s0.tag+b0.tag+distance
    s0.word+s0.rights s0.tag+s0.rights s0.word+s0.lefts s0.tag+s0.lefts b0.word+b0.lefts
    b0.tag+b0.lefts s0.tag+b0.tag+attached s0.tag+b0.word+attached s0.tag+b0.tag+b0l.word+attached
    s0h.word s0h.tag s0l.word s0l.tag s0r.word s0r.tag b0l.word b0l.tag s0h.word+b0l.word
    s0hh.word s0hh.tag s0l2.word s0r2.word b0l2.word
    s0.tag+s0l.tag+s0l2.tag s0.tag+s0r.tag+s0r2.tag s0.tag+s0h.tag+s0hh.tag+b0.tag
    """,
)


@kernel
def initial_state(words: int) -> Ints:
    state = np.full((_RIGHTS + 1, words + 1), words, np.int64)
    state[_FRONT:] = 0
    return state


@kernel
def is_legal(state: Ints, move: int) -> bool:
    root, top = state.shape[1] - 1, state[_TOP, 0]
    if move <= RIGHT:
        return bool(state[_FRONT, 0] != root and (move == SHIFT or top != root))
    return bool(top != root and (state[HEAD, top] == root) == (move == LEFT))


@kernel
def make_move(state: Ints, move: int) -> None:
    top, front = state[_TOP, 0], state[_FRONT, 0]
    if move == RIGHT:
        state[HEAD, front] = top
        state[_RIGHT2, top], state[_RIGHT1, top] = state[_RIGHT1, top], front
        state[_RIGHTS, top] += 1
    elif move == LEFT and front != state.shape[1] - 1:
        state[HEAD, top] = front
        state[_LEFT2, front], state[_LEFT1, front] = state[_LEFT1, front], top
        state[_LEFTS, front] += 1
    if move <= RIGHT:
        state[_BELOW, front], state[_TOP, 0], state[_FRONT, 0] = top, front, front + 1
    else:
        state[_TOP, 0] = state[_BELOW, top]


@kernel
def move_costs(state: Ints, gold: Ints) -> Ints:
    """How many gold arcs each move puts out of reach (Goldberg and Nivre 2012)."""
    root, top, front = len(gold), state[_TOP, 0], state[_FRONT, 0]
    costs = np.zeros(MOVES, np.int64)
    word = top
    while word != root and front != root:
        orphaned = gold[word] == front and state[HEAD, word] == root
        costs[SHIFT] += orphaned + (gold[front] == word)
        costs[RIGHT] += orphaned + (gold[front] == word and word != top)
        word = state[_BELOW, word]
    if top != root and front != root:
        costs[RIGHT] += gold[front] > front
        for word in range(front, root):
            costs[REDUCE] += gold[word] == top
        costs[LEFT] = costs[REDUCE] + (gold[top] > front)
    for move in range(MOVES):
        if not is_legal(state, move):
            costs[move] = ILLEGAL
    return costs


@kernel
def state_keys(state: Ints, attributes: Ints, weights: Floats) -> Ints:
    root, top, front = state.shape[1] - 1, state[_TOP, 0], state[_FRONT, 0]
    head = state[HEAD, top]
    stack = (top, state[_BELOW, top], head, state[HEAD, head])
    children = (state[_LEFT1, top], state[_LEFT2, top], state[_RIGHT1, top], state[_RIGHT2, top])
    buffer = (front, min(front + 1, root), min(front + 2, root))
    front_children = (state[_LEFT1, front], state[_LEFT2, front])
    between = (front - 1 if front else root, min(top + 1, root))
    slots = np.array(stack + children + buffer + front_children + between, np.int64)
    distance = 0 if top == root else min(front - top, 5) + (front - top >= 10)
    valencies = (state[_LEFTS, top], state[_RIGHTS, top], state[_LEFTS, front])
    counts = np.array(valencies + (distance, int(head != root)), np.int64)  # noqa: RUF005
    return feature_keys(attributes, slots, counts, _TEMPLATES, weights.shape[1] - MOVES)
