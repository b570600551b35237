"""The events of a text, the times that they are tied to, and their order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.work import PIECE_SIZE, checked, gather, slices
from syntagma.tasks.events.extractor import EventExtractor, Precedences, segment_texts
from syntagma.tasks.values.extractor import Value
from syntagma.tasks.values.options import ReferenceOptions
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan
from syntagma.text.segmentation import Segmentation


class EventsOptions(ReferenceOptions, SpanOptions):
    min_score: float = Field(
        0, ge=0, le=1, description="Leave out of `order` the pairs whose score is lower."
    )


class EventTime(TextSpan):
    """As `/v1/values` gives it: a `date`, `time`, `duration` or `set`, with its TIMEX3 value."""

    type: str
    value: str


class EventSpan(TextSpan):
    time: EventTime | None


class EventPrecedence(TypedDict):
    """Indexes into `events`: one starts before the other. `score` is 1 where dates decide."""

    before: int
    after: int
    score: float


class EventsResult(Result):
    events: list[EventSpan]
    order: list[EventPrecedence]


def _extract(call: Call[EventExtractor, EventsOptions], texts: Sequence[str]) -> list[EventsResult]:
    split = segment_texts(call.model.tokenizer, texts)
    return [_result(call.model, call.options, text) for text in checked(split)]


def _result(model: EventExtractor, options: EventsOptions, text: Segmentation) -> EventsResult:
    timeline = model.extract(text, options.reference, options.locale)
    offsets = Offsets(text.text, options.offset_unit)
    return {
        "events": [
            {**offsets.span(text.starts[word], text.ends[word]), "time": _time(offsets, time)}
            for word, time in timeline.events
        ],
        "order": _order(timeline.order, options.min_score),
        "warnings": [*text.warnings, *timeline.warnings],
    }


def _order(order: Precedences, min_score: float) -> list[EventPrecedence]:
    kept = np.flatnonzero(order.score >= min_score)

    def piece(own: slice) -> list[EventPrecedence]:
        rows = order.rows(kept[own])
        return [{"before": before, "after": after, "score": score} for before, after, score in rows]

    return gather(map(piece, slices(len(kept)))) if len(kept) > PIECE_SIZE else piece(slice(None))


def _time(offsets: Offsets, time: Value | None) -> EventTime | None:
    if time is None:
        return None
    return {**offsets.span(time.start, time.end), "type": str(time.type), "value": time.value}


def _plain(result: Mapping[str, Any]) -> str:
    return "\t".join(
        f"{event['text']} {event['time']['value']}" if event["time"] else event["text"]
        for event in result["events"]
    )


EVENTS = Operation(
    name="events",
    summary="Find the words that say what happens, the times they are tied to, and their order.",
    tasks=(Task.EVENT_EXTRACTOR,),
    default_model="en-events",
    options=EventsOptions,
    result=EventsResult,
    example={
        "texts": ["The parcel arrived yesterday. I ordered it on 3 March."],
        "reference_time": "2025-03-14",
    },
    plain=_plain,
    run=_extract,
)

OPERATIONS = (EVENTS,)
