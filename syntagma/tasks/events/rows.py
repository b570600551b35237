"""The dataset kind `events`. A row is written as the operation replies, or as TimeML has it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans
from syntagma.tasks.values.options import ReferenceTime

DOCUMENT_TIME = "dct"


class EventTimeRow(SpanRow):
    id: str | None = None


class EventRow(SpanRow):
    """`tense` and `aspect` are any labels. Learning them too helps with the order."""

    id: str | None = None
    time: SpanRow | None = None
    tense: str | None = None
    aspect: str | None = None


class EventOrderRow(JsonRow):
    """Indexes into `events`."""

    before: int = Field(ge=0)
    after: int = Field(ge=0)


class EventLinkRow(JsonRow):
    """A TLINK of TimeML, between the ids of events and times, or "dct"."""

    source: str
    target: str
    type: str


class EventStartsRow(EventLinkRow):
    """How the starts of two events compare, as in MATRES."""

    type: Literal["BEFORE", "AFTER", "EQUAL", "VAGUE"]


class EventTextRow(JsonRow):
    """`unsure` covers words that may or may not be events, and are neither learnt nor scored."""

    text: str = Field(pattern=r"\S")
    events: tuple[EventRow, ...]
    order: tuple[EventOrderRow, ...] = ()
    reference_time: ReferenceTime | None = None
    unsure: tuple[SpanRow, ...] = ()
    dct: ReferenceTime | None = None
    times: tuple[EventTimeRow, ...] | None = None
    links: tuple[EventLinkRow, ...] = ()
    matres: tuple[EventStartsRow, ...] = ()

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        tied = [event.time for event in self.events if event.time]
        check_spans(self.text, [*self.events, *tied, *self.unsure, *(self.times or ())])
        for pair in self.order:
            if pair.before == pair.after or max(pair.before, pair.after) >= len(self.events):
                raise ValueError(
                    f"order has the pair {pair.before} and {pair.after}, which must be two indexes "
                    f"into the row's {len(self.events)} events, counted from 0"
                )
        events = {event.id for event in self.events}
        anything = events | {time.id for time in self.times or ()} | {DOCUMENT_TIME}
        for name, links, ids in (("matres", self.matres, events), ("links", self.links, anything)):
            for link in links:
                if missing := {link.source, link.target} - ids:
                    raise ValueError(
                        f"{name} names {min(missing)[:60]!r}, an id that it cannot use"
                    )
        return self


EVENT_TEXTS = Kind("events", EventTextRow, text=lambda row: row.text).declare()
