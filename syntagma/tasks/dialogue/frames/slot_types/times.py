"""Slots for a day and for a time of day."""

import re
from collections.abc import Iterator
from datetime import date, time
from typing import Any

from syntagma.tasks.dialogue.frames.hearing import Run
from syntagma.tasks.dialogue.frames.slot_types.kind import Kind, Mention, Source
from syntagma.tasks.values.extractor import Value, ValueType

_CLOCK = re.compile(r"(\d\d?)(?::(\d\d))?")
_PART_OF_DAY = re.compile(r"(?i)(?<![a-z])[ap]\.?m\b|morning|afternoon|evening|night|noon|midday")
# The calendar module's names would follow the server's locale.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Day(Kind):
    """One day, as YYYY-MM-DD. A limit may also be `today`."""

    hint = "a single day"
    has_limits = True

    def mentions(self, source: Source) -> Iterator[Mention]:
        for run, value in source.values:
            written, prefer = source.words.spelling(*run), self.definition.prefer
            if value.type in (ValueType.NUMBER, ValueType.ORDINAL):
                if value.value.isdigit() and len(value.value) <= 2:
                    day = source.read(f"on the {_ordinal(int(value.value))}", prefer=prefer)
                    yield Mention(run, _one_day(day), 0.75, is_weak=True)
            elif value.type is ValueType.DATE or _names_a_day(value, written, source):
                own = value
                if prefer is not source.occasion.prefer:
                    own = source.read(written, prefer=prefer) or value
                part = "date" if value.type is ValueType.TIME else ""
                # "Friday" is repeated back as a date, since it is easy to mean another.
                yield Mention(run, _one_day(own), 0.88, part=part)

    def is_valid(self, value: str) -> bool:
        try:
            return date.fromisoformat(value).isoformat() == value
        except ValueError:
            return False

    def order(self, value: str, today: date) -> Any:
        if value != "today" and not self.is_valid(value):
            raise ValueError(f"{value!r} is neither a date such as 2025-03-14 nor `today`")
        return today if value == "today" else date.fromisoformat(value)

    def shown(self, value: str) -> str:
        if not self.is_valid(value):
            return value
        day = date.fromisoformat(value)
        return f"{_WEEKDAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1]} {day.year}"

    def _limited(self, low: str | None, high: str | None) -> str:
        return f"from {low} on" if low else f"no later than {high}"


class Clock(Kind):
    """A time of day, as HH:MM."""

    hint = "a time"
    has_limits = True

    def mentions(self, source: Source) -> Iterator[Mention]:
        for run, value in source.values:
            written = source.words.spelling(*run)
            if value.type is ValueType.TIME:
                clock = _CLOCK.match(value.value.rpartition("T")[2])
                if clock:
                    yield self._settled(run, int(clock[1]), int(clock[2] or 0), source)._replace(
                        part="time"
                    )
                else:  # "tomorrow evening"
                    yield Mention(run, None, is_weak=True, part="time")
            elif value.type is ValueType.NUMBER:
                typed = written if written[0].isdigit() else value.value
                if bare := re.fullmatch(r"([01]?\d|2[0-3])[.:]?([0-5]\d)?", typed):
                    mention = self._settled(run, int(bare[1]), int(bare[2] or 0), source)
                    yield mention._replace(score=min(mention.score, 0.85), is_weak=True)

    def is_valid(self, value: str) -> bool:
        return bool(re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]", value))

    def order(self, value: str, today: date) -> Any:
        if not self.is_valid(value.zfill(5)):
            raise ValueError(f"{value!r} is not a time such as 18:30")
        return time.fromisoformat(value.zfill(5))

    def is_within(self, value: str, today: date) -> bool:
        low, high = self.definition.min, self.definition.max
        if low and high and low.zfill(5) > high.zfill(5):  # from one day into the next
            return value >= low.zfill(5) or value <= high.zfill(5)
        return super().is_within(value, today)

    def _limited(self, low: str | None, high: str | None) -> str:
        return f"from {low} on" if low else f"no later than {high}"

    def _settled(self, run: Run, hour: int, minute: int, source: Source) -> Mention:
        """Choose between 07:00 and 19:00 for "at 7", by the rest of the turn and the limits."""
        written = source.words.spelling(*run)
        if _PART_OF_DAY.search(written) or re.search(
            r"\b(0\d|1[3-9]|2[0-3])(\b|[0-5]\d\b|h)(?<![:.]\d\d)", written
        ):
            return Mention(run, f"{hour % 24:02}:{minute:02}")
        is_late = source.is_about_later_hours or (hour % 12 < 8 and not source.is_about_morning)
        hours = [hour % 12 + 12, hour % 12] if is_late else [hour % 12, hour % 12 + 12]
        times = [f"{own:02}:{minute:02}" for own in hours]
        allowed = [own for own in times if self.is_within(own, date.min)]
        return Mention(run, (allowed or times)[0], 0.85)


def _ordinal(day: int) -> str:
    return f"{day}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(0 if 10 < day < 14 else day % 10, 'th') }"


def _one_day(value: Value | None) -> str | None:
    if value is None or value.first_day is None or value.first_day != value.last_day:
        return None
    return value.first_day.isoformat()


def _names_a_day(value: Value, written: str, source: Source) -> bool:
    """A time alone is given the day of the turn, which the user has not thereby chosen."""
    if value.type is not ValueType.TIME:
        return False
    if re.search(r"(?i)\b(today|tonight|tonite|this|now)\b", written):
        return True
    alone = source.read(written, reference=None)
    return bool(alone and (alone.offset or not alone.value.startswith("XXXX-XX-XX")))
