"""What a row says of its events, whichever way it is written. Events are indexes into the row's."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from enum import IntEnum

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.core.span_rows import SpanRow
from syntagma.tasks.events.rows import DOCUMENT_TIME, EventLinkRow, EventTextRow
from syntagma.tasks.values.options import parse_reference
from syntagma.text.segmentation import Segmentation


class Order(IntEnum):
    """How one event's start compares with another's."""

    BEFORE = 0
    AFTER = 1
    VAGUE = 2
    EQUAL = 3

    def reversed(self) -> "Order":
        return Order(1 - self) if self <= Order.AFTER else self


Orders = dict[tuple[int, int], Order]
"""The lower index comes first."""

_STARTS = {
    **dict.fromkeys(("BEFORE", "IBEFORE", "INCLUDES", "ENDED_BY"), Order.BEFORE),
    **dict.fromkeys(("AFTER", "IAFTER", "IS_INCLUDED", "ENDS"), Order.AFTER),
    **dict.fromkeys(("EQUAL", "SIMULTANEOUS", "IDENTITY", "BEGINS", "BEGUN_BY"), Order.EQUAL),
    "VAGUE": Order.VAGUE,
}
_APART = ("BEFORE", "AFTER", "IBEFORE", "IAFTER")


def reference_of(row: EventTextRow) -> date | None:
    return parse_reference(row.reference_time or row.dct)


def stated_orders(row: EventTextRow) -> Orders:
    """From `matres` and `order`."""
    listed = ((pair.before, pair.after, Order.BEFORE) for pair in row.order)
    return _orders_of(row, row.matres) | _normalised(listed)


def linked_orders(row: EventTextRow) -> Orders:
    """What TimeML's links between events imply for their starts."""
    return _orders_of(row, row.links)


def tied_times(row: EventTextRow) -> dict[int, list[SpanRow]]:
    """For each event that has any, the times that it happens in, lasts for, starts or ends at."""
    tied: dict[int, list[SpanRow]] = defaultdict(list)
    numbers, times = _numbers(row), {time.id: time for time in row.times or ()}
    for number, event in enumerate(row.events):
        if event.time:
            tied[number].append(event.time)
    for link in row.links:
        for one, other in ((link.source, link.target), (link.target, link.source)):
            if one in numbers and other in times and link.type not in _APART:
                tied[numbers[one]].append(times[other])
    return dict(tied)


def traits(row: EventTextRow) -> list[dict[str, str]]:
    """For each event, its tense, its aspect and its place beside the writing, where known."""
    stated = ({"tense": own.tense, "aspect": own.aspect} for own in row.events)
    found = [{name: value for name, value in own.items() if value} for own in stated]
    numbers = _numbers(row)
    for link in row.links:
        if {link.source, link.target} & {DOCUMENT_TIME}:
            is_reversed = link.source == DOCUMENT_TIME
            number = numbers.get(link.target if is_reversed else link.source)
            if number is not None and link.type in _APART:
                order = _STARTS[link.type]
                found[number]["writing"] = (order.reversed() if is_reversed else order).name
            elif number is not None:
                found[number]["writing"] = "OVERLAP"
    return found


def first_words(text: Segmentation, spans: Iterable[SpanRow]) -> Ints:
    """The word at which each span starts. The text has at least one word."""
    places = text.ends.searchsorted([span.start for span in spans], "right")
    return np.minimum(places, len(text.ends) - 1)


def covered_words(text: Segmentation, spans: Iterable[SpanRow]) -> Array:
    """Bool [words]."""
    covered = np.zeros(len(text.starts), bool)
    for span in spans:
        covered[
            text.ends.searchsorted(span.start, "right") : text.starts.searchsorted(span.end)
        ] = 1
    return covered


def _numbers(row: EventTextRow) -> dict[str, int]:
    return {event.id: number for number, event in enumerate(row.events) if event.id}


def _orders_of(row: EventTextRow, links: Iterable[EventLinkRow]) -> Orders:
    numbers = _numbers(row)
    return _normalised(
        (numbers[link.source], numbers[link.target], _STARTS[link.type])
        for link in links
        if link.source in numbers and link.target in numbers and link.type in _STARTS
    )


def _normalised(pairs: Iterable[tuple[int, int, Order]]) -> Orders:
    return {
        (min(one, other), max(one, other)): order if one < other else order.reversed()
        for one, other, order in pairs
        if one != other
    }
