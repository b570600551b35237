"""From a judgement of each pair of events to an order without cycles, which agrees with dates."""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.events.annotations import Order
from syntagma.tasks.events.extractor import Precedences


def consistent_order(
    pairs: tuple[Ints, Ints], chances: Floats, periods: Ints, sentences: Ints
) -> Precedences:
    """`pairs` join events of one sentence or of two neighbours, the earlier in the text first.

    `chances` [pairs, 3] are those of BEFORE, AFTER and neither. Dates overrule them. Sentence by
    sentence, the surest pairs are taken first, and one that contradicts those taken is reversed.
    """
    left, right = pairs
    chances = chances.copy()
    chances[periods[left, 1] < periods[right, 0]] = 1, 0, 0
    chances[periods[right, 1] < periods[left, 0]] = 0, 1, 0
    verdicts = chances.argmax(axis=1)
    ordered = np.flatnonzero(verdicts != Order.VAGUE)
    ordered = ordered[np.lexsort((-chances[ordered].max(axis=1), sentences[right[ordered]]))]

    is_forward = verdicts[ordered] == Order.BEFORE
    edges = np.stack([left[ordered], right[ordered]], axis=1)
    edges[~is_forward] = edges[~is_forward, ::-1]
    window = np.stack([sentences.searchsorted(sentences + step) for step in (-1, 1)], axis=1)
    is_reversed = _admit(edges, periods, window)
    edges[is_reversed] = edges[is_reversed, ::-1]
    scores = chances[ordered, (is_forward == is_reversed).astype(np.int64)]

    dated = _dated_neighbours(periods)
    edges, scores = np.concatenate([dated, edges]), np.concatenate([np.ones(len(dated)), scores])
    _, distinct = np.unique(edges[:, 0] * len(periods) + edges[:, 1], return_index=True)
    return Precedences(edges[distinct, 0], edges[distinct, 1], scores[distinct])


@kernel
def _admit(edges: Ints, periods: Ints, window: Ints) -> Array:
    """Which edges must be reversed. `window` gives each event's sentence and the one before.

    A new edge touches only the events of the window. So it is enough to know which of those
    leads to which, and the latest date before each and the earliest after it.
    """
    size = 1
    for event in range(len(window)):
        size = max(size, window[event, 1] - window[event, 0])
    leads = np.zeros((size, size), np.bool_)  # an event has the slot `event % size`
    not_before, not_after = np.zeros(size, np.int64), np.zeros(size, np.int64)
    is_reversed, entered = np.zeros(len(edges), np.bool_), 0
    for number in range(len(edges)):
        first, end = window[max(edges[number, 0], edges[number, 1])]
        for event in range(max(entered, first), end):
            slot = event % size
            leads[slot, :], leads[:, slot] = False, False
            leads[slot, slot] = True
            not_before[slot], not_after[slot] = periods[event]
        entered = end
        before, after = edges[number, 0] % size, edges[number, 1] % size
        if leads[after, before] or not_before[before] > not_after[after]:
            before, after, is_reversed[number] = after, before, True
        for slot in range(size):
            if leads[after, slot]:
                not_before[slot] = max(not_before[slot], not_before[before])
            if leads[slot, before] and not leads[slot, after]:
                not_after[slot] = min(not_after[slot], not_after[after])
                for other in range(size):
                    leads[slot, other] |= leads[after, other]
    return is_reversed


def _dated_neighbours(periods: Ints) -> Ints:
    """Each dated event with the nearest one before it and after it, however far off in the text."""
    by_start, by_end = (np.argsort(periods[:, side], kind="stable") for side in (0, 1))
    following = periods[by_start, 0].searchsorted(periods[:, 1], "right")
    preceding = periods[by_end, 1].searchsorted(periods[:, 0]) - 1
    earlier, later = np.flatnonzero(following < len(periods)), np.flatnonzero(preceding >= 0)
    befores = np.r_[earlier, by_end[preceding[later]]]
    afters = np.r_[by_start[following[earlier]], later]
    return np.stack([befores, afters], axis=1)
