"""Cuts a row into the passages that training reads, each with what is known of its words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.span_rows import SpanRow
from syntagma.neural.pairs.grid import Anchors
from syntagma.tasks.events import annotations
from syntagma.tasks.events.annotations import Order
from syntagma.tasks.events.neighbourhoods import Neighbourhoods, TimeWords, word_flags
from syntagma.tasks.events.rows import EventTextRow
from syntagma.tasks.values.extractor import TIME_TYPES, ValueExtractor
from syntagma.text.segmentation import Segmentation

_PASSAGE_WORDS = 256
_LINK_WEIGHT = 0.5  # TimeML's links are about whole intervals, and its annotators agreed less


class TimeChoice(NamedTuple):
    """The runs of words that an event chooses among. The first is itself, and means no time."""

    event: int
    runs: list[tuple[int, int]]
    is_right: list[bool]


class Passage(NamedTuple):
    sentences: list[list[str]]
    flags: Ints  # [words]
    is_event: Floats  # [words]
    is_known: Floats  # [words]
    anchors: Anchors  # of its events
    traits: list[dict[str, str]]  # [events]
    orders: list[tuple[int, int, int, float]]  # two events, their class and its weight
    choices: list[TimeChoice]


def passages_of(row: EventTextRow, text: Segmentation, values: ValueExtractor) -> Iterator[Passage]:
    if not len(text.starts):
        return
    tied, traits = annotations.tied_times(row), annotations.traits(row)
    times = _times(row, [time for own in tied.values() for time in own], values)
    time_words = TimeWords.of(text, times)
    flags, sentences = word_flags(text.sentence_ends, time_words), text.sentence_words()
    at, numbers = np.unique(annotations.first_words(text, row.events), return_index=True)
    is_event = np.isin(np.arange(len(flags)), at)
    is_known = is_event | ~annotations.covered_words(text, row.unsure)
    orders = {pair: (own, _LINK_WEIGHT) for pair, own in annotations.linked_orders(row).items()}
    orders |= {pair: (own, 1.0) for pair, own in annotations.stated_orders(row).items()}

    bounds = np.r_[0, text.sentence_ends]
    for low, high in _runs_of_sentences(bounds):
        first, end = int(bounds[low]), int(bounds[high])
        inside = slice(*at.searchsorted([first, end]))
        near = Neighbourhoods(bounds[low + 1 : high + 1] - first, at[inside] - first)
        events = numbers[inside].tolist()
        own_times = TimeWords(time_words.firsts - first, time_words.ends - first)
        choices = []
        for event, offered in enumerate(near.time_choices(own_times)):
            if offered:
                word, wanted = int(near.anchors.at[event]), tied.get(events[event], ())
                runs = [(int(own_times.firsts[own]), int(own_times.ends[own])) for own in offered]
                is_right = [any(overlap(times[own], time) for time in wanted) for own in offered]
                choices.append(
                    TimeChoice(event, [(word, word + 1), *runs], [not any(is_right), *is_right])
                )
        yield Passage(
            sentences[low:high],
            flags[first:end],
            is_event[first:end].astype(np.float32),
            is_known[first:end].astype(np.float32),
            near.anchors,
            [traits[number] for number in events],
            list(_orders(near, events, orders)),
            choices,
        )


def overlap(one: SpanRow, other: SpanRow) -> bool:
    return one.start < other.end and other.start < one.end


def _times(row: EventTextRow, tied: Sequence[SpanRow], values: ValueExtractor) -> list[SpanRow]:
    """The row's own, or else those that are found. Of two that overlap, the first stays."""
    listed: Sequence[SpanRow] | None = row.times
    if listed is None:
        found = (own for own in values.find(row.text) if own.type in TIME_TYPES)
        listed = [SpanRow(start=own.start, end=own.end) for own in found]
    kept: list[SpanRow] = []
    for time in sorted([*listed, *tied], key=lambda own: own.start):
        if not kept or not overlap(kept[-1], time):
            kept.append(time)
    return kept


def _runs_of_sentences(bounds: Ints) -> Iterator[tuple[int, int]]:
    """Neighbours share a sentence, so that every two sentences in a row are read together."""
    low, count = 0, len(bounds) - 1
    while True:
        fitting = int(bounds.searchsorted(bounds[low] + _PASSAGE_WORDS, "right")) - 1
        high = min(max(fitting, low + 2), count)
        yield low, high
        if high == count:
            return
        low = high - 1


def _orders(
    near: Neighbourhoods, events: Sequence[int], known: dict[tuple[int, int], tuple[Order, float]]
) -> Iterator[tuple[int, int, int, float]]:
    for left, right in zip(*(side.tolist() for side in near.event_pairs()), strict=True):
        one, other = events[left], events[right]
        if found := known.get((min(one, other), max(one, other))):
            order = found[0] if one < other else found[0].reversed()
            yield left, right, min(order, Order.VAGUE), found[1]
