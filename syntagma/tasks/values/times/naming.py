"""The periods that a frame names, such as "3 May", "Friday" or "the second quarter"."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from syntagma.tasks.values.rules.frames import Frame
from syntagma.tasks.values.times.periods import (
    SEASONS,
    Period,
    add_months,
    easter,
    nth_weekday,
    period_around,
)

_YEARLY = ("month", "quarter", "half", "season", "week", "easter")


def cycle_of(frame: Frame) -> str | None:
    """How often the named period comes round. None if the frame names none."""
    if not frame.keys().isdisjoint(_YEARLY):
        return "year"
    if "day" in frame or "nth" in frame:
        return "month"
    return "week" if "weekday" in frame else None


def named_in(frame: Frame, scope: date) -> Period:
    """The one in the same year, month or week as `scope`. Raises ValueError if there is none."""
    year, month = scope.year, frame.get("month", scope.month)
    if "easter" in frame:
        return Period(easter(year) + timedelta(frame["easter"]), "day")
    if "nth" in frame and "weekday" in frame:
        day = nth_weekday(year, month, frame["weekday"], frame["nth"], from_end="from_end" in frame)
        return Period(day, "day")
    if "day" in frame:
        if "from_end" in frame:
            last_day = Period(date(year, month, 1), "month").last_day
            return Period(last_day - timedelta(frame["day"] - 1), "day")
        return Period(date(year, month, frame["day"]), "day")
    if "week" in frame:
        day = date.fromisocalendar(year, frame["week"], frame.get("weekday", 1))
        return Period(day, "day" if "weekday" in frame else "week")
    if "weekday" in frame:
        return Period(scope + timedelta(frame["weekday"] - scope.isoweekday()), "day")
    for grain, size in (("month", 1), ("quarter", 3), ("half", 6)):
        if grain in frame:
            return Period(date(year, (frame[grain] - 1) * size + 1, 1), grain)
    if "season" in frame:
        return Period(date(year, SEASONS[frame["season"]], 1), "season")
    return period_around(scope, "year")


def named_near(frame: Frame, day: date) -> Iterator[Period]:
    """In order, those of the cycle that holds this day, and of the cycles on either side."""
    cycle = cycle_of(frame)
    for step in range(-2, 3) if cycle == "month" or "season" in frame else range(-1, 2):
        with suppress(ValueError, OverflowError):
            if cycle == "week":
                yield named_in(frame, day + timedelta(weeks=step))
            else:
                yield named_in(frame, add_months(day, step * (12 if cycle == "year" else 1)))
