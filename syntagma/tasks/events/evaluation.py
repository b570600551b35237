"""Scores event words from raw text, and then the order and the times of the rows' own events."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.core.span_rows import SpanRow
from syntagma.core.work import checked
from syntagma.numeric.scores.findings import score_findings
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.events import annotations
from syntagma.tasks.events.annotations import Order
from syntagma.tasks.events.extractor import EventExtractor, Timeline, segment_texts
from syntagma.tasks.events.passages import overlap
from syntagma.tasks.events.rows import EVENT_TEXTS, EventTextRow
from syntagma.text.segmentation import Segmentation

_Place = tuple[int, int]


class _Tally:
    """What a model says of the rows' events. One that it did not find has no order and no time."""

    def __init__(self) -> None:
        self._orders: Counter[tuple[Order, Order]] = Counter()  # by the right one, and the model's
        self._ties = np.zeros(3, np.int64)  # right, given and wanted

    def add(self, row: EventTextRow, text: Segmentation, timeline: Timeline) -> None:
        numbers = {event.word: number for number, event in enumerate(timeline.events)}
        found = [numbers.get(word) for word in annotations.first_words(text, row.events).tolist()]
        said: dict[tuple[int | None, int | None], Order] = {}
        for before, after, _ in timeline.order.rows():
            said[before, after], said[after, before] = Order.BEFORE, Order.AFTER
        orders = annotations.stated_orders(row) or annotations.linked_orders(row)
        for (one, other), order in orders.items():
            self._orders[order, said.get((found[one], found[other]), Order.VAGUE)] += 1

        tied = annotations.tied_times(row)
        self._ties[2] += len(tied)
        for own, number in enumerate(found):
            if number is not None and (time := timeline.events[number].time):
                span = SpanRow(start=time.start, end=time.end)
                self._ties[:2] += any(overlap(span, right) for right in tied.get(own, ())), True

    def metrics(self) -> dict[str, Any]:
        """A pair that the model leaves out counts as VAGUE, so one that is EQUAL is never right."""
        counts = np.zeros((len(Order), len(Order)), np.int64)
        for pair, count in self._orders.items():
            counts[pair] = count
        sides = slice(Order.VAGUE)  # BEFORE and AFTER
        return {
            "order": {
                "pairs": int(counts.sum()),
                "accuracy": _share(counts.trace(), counts.sum()),
                "before_after_accuracy": _share(counts[sides, sides].trace(), counts[sides].sum()),
            },
            "times": {**rates(*self._ties.tolist()), "support": int(self._ties[2])},
        }


def _evaluate(model: EventExtractor, corpus: Corpus[EventTextRow]) -> Evaluation:
    rows, from_text, on_given = corpus.rows, _Tally(), _Tally()
    found: list[list[_Place]] = []
    for row in checked(rows):
        [text], reference = (
            segment_texts(model.tokenizer, [row.text]),
            annotations.reference_of(row),
        )
        timeline = model.extract(text, reference)
        found.append(list(_found_places(row, text, timeline)))
        if len(text.starts):
            words = np.unique(annotations.first_words(text, row.events))
            from_text.add(row, text, timeline)
            on_given.add(row, text, model.extract(text, reference, words=words))
    events = score_findings(
        [[_first_word(row.text, event) for event in row.events] for row in rows],
        found,
        lambda place: "event",
        lambda row, place: f"{rows[row].text[slice(*place)]} ({place[0]}-{place[1]})",
    )
    metrics = {name: value for name, value in events.metrics.items() if name != "per_label"}
    return replace(
        events, metrics=metrics | from_text.metrics() | {"given_events": on_given.metrics()}
    )


def _found_places(row: EventTextRow, text: Segmentation, timeline: Timeline) -> Iterator[_Place]:
    is_unsure = annotations.covered_words(text, row.unsure)
    is_unsure &= ~annotations.covered_words(text, row.events)
    for word, _ in timeline.events:
        if not is_unsure[word]:
            yield int(text.starts[word]), int(text.ends[word])


def _first_word(text: str, event: SpanRow) -> _Place:
    covered = text[event.start : event.end]
    word = next(iter(covered.split()), covered)
    start = event.start + covered.index(word)
    return start, start + len(word)


def _share(part: int, whole: int) -> float | None:
    return float(part / whole) if whole else None


EVENT_EVALUATOR = Evaluator((EVENT_TEXTS,), _evaluate)
