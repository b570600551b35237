"""The windowed ordering against a twin that searches the whole graph for every pair."""

from datetime import date

import numpy as np
import pytest

from syntagma.tasks.events.neighbourhoods import NEAREST, REACH, Neighbourhoods, TimeWords
from syntagma.tasks.events.ordering import consistent_order
from syntagma.tasks.events.periods import EARLIEST, LATEST, periods_of
from syntagma.tasks.values.extractor import Value, ValueType


def random_case(seed):
    random = np.random.default_rng(seed)
    sentence_ends = np.cumsum(random.integers(1, 6, 8))
    near = Neighbourhoods(sentence_ends, np.flatnonzero(random.random(sentence_ends[-1]) < 0.7))
    pairs, count = near.event_pairs(), len(near.sentences)
    starts = random.integers(0, 10, count)
    periods = np.stack([starts, starts + random.integers(0, 3, count)], axis=1)
    periods[random.random(count) < 0.7] = EARLIEST, LATEST
    return pairs, random.dirichlet([1, 1, 0.5], len(pairs[0])), periods, near.sentences


def is_consistent(edges, periods):
    leads = np.zeros((len(periods), len(periods)), bool)
    for edge in edges:
        leads[edge] = True
    for middle in range(len(periods)):
        leads |= leads[:, [middle]] & leads[middle]
    return not leads.diagonal().any() and not (leads & (periods[:, [0]] > periods[:, 1])).any()


def slow_order(pairs, chances, periods, sentences):
    wanted = []
    for left, right, own in zip(*pairs, chances, strict=True):
        if periods[left, 1] < periods[right, 0]:
            own = np.array([1, 0, 0])
        elif periods[right, 1] < periods[left, 0]:
            own = np.array([0, 1, 0])
        if own.argmax() < 2:
            wanted.append(
                (sentences[right], -own.max(), (right, left) if own.argmax() else (left, right))
            )
    edges = []
    for *_, edge in sorted(wanted):
        edges.append(edge if is_consistent([*edges, edge], periods) else edge[::-1])
    return set(edges)


@pytest.mark.parametrize("seed", range(40))
def test_the_order_is_the_twins_and_has_no_cycle_and_no_path_against_dates(seed):
    case = random_case(seed)
    periods, edges = case[2], {own[:2] for own in consistent_order(*case).rows()}
    expected = slow_order(*case)
    assert is_consistent(edges, periods)
    assert expected <= edges
    assert all(periods[before, 1] < periods[after, 0] for before, after in edges - expected)


def test_a_reversed_pair_keeps_its_low_score():
    pairs = np.array([0, 0, 1]), np.array([1, 2, 2])
    chances = np.array([[0.9, 0.1, 0], [0.3, 0.6, 0.1], [0.8, 0.1, 0.1]])
    order = consistent_order(pairs, chances, periods_of([None] * 3), np.zeros(3, np.int64))
    assert order.rows() == [(0, 1, 0.9), (0, 2, 0.3), (1, 2, 0.8)]


def time(value, day, timezone=None):
    own = date(2025, 3, day)
    return Value(
        0, 1, ValueType.TIME, f"{own}{value}", timezone=timezone, first_day=own, last_day=own
    )


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([time("", 9), None, time("", 2), time("", 5)], [(2, 3), (3, 0)]),
        ([time("T15:00", 2), time("T09:30", 2)], [(1, 0)]),
        ([time("TEV", 2), time("TMO", 2)], [(1, 0)]),
        ([time("T15:00", 2), time("", 2)], []),
        ([time("T15:00", 2, "+09:00"), time("T09:30", 2, "-05:00")], []),
    ],
)
def test_dates_order_events_that_are_far_apart(times, expected):
    near = Neighbourhoods(np.arange(1, 50), 10 * np.arange(len(times)))
    order = consistent_order(
        near.event_pairs(), np.zeros((0, 3)), periods_of(times), near.sentences
    )
    assert order.rows() == [(*edge, 1) for edge in expected]


@pytest.mark.parametrize("seed", range(5))
def test_events_are_paired_within_reach_in_neighbouring_sentences(seed):
    random = np.random.default_rng(seed)
    ends = np.cumsum(random.integers(1, 2 * REACH, 6))
    at = np.flatnonzero(random.random(ends[-1]) < 0.3)
    sentence = [int((ends <= word).sum()) for word in at]
    assert list(zip(*Neighbourhoods(ends, at).event_pairs(), strict=True)) == [
        (left, right)
        for right in range(len(at))
        for left in range(right)
        if sentence[right] - sentence[left] <= 1 and at[right] - at[left] <= REACH
        if right - left <= NEAREST
    ]


def test_an_event_chooses_among_the_times_of_its_own_sentence():
    times = TimeWords(np.array([0, 3, 6]), np.array([2, 5, 7]))
    near = Neighbourhoods(np.array([5, 8, 10]), np.array([2, 5, 9]))
    assert near.time_choices(times) == [[0, 1], [2], []]
