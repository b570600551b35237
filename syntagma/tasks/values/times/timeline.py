"""Places each date of a text on the calendar, from the reference and from the dates before it."""

from collections import deque
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from syntagma.tasks.values.extractor import TimeDirection
from syntagma.tasks.values.rules.frames import Frame, lengths
from syntagma.tasks.values.times.naming import cycle_of, named_in, named_near
from syntagma.tasks.values.times.notation import SECONDS_IN_DAY, iso_lengths, seconds_of_day
from syntagma.tasks.values.times.periods import (
    DAYS_IN,
    LEAP_YEAR,
    MONTHS_IN,
    Period,
    add_business_days,
    add_months,
    period_around,
)
from syntagma.tasks.values.times.tense import Tense

_SECONDS_IN = {"hour": 3600, "minute": 60, "second": 1}
_MEMORY = 6  # earlier dates
_STORY_YEARS = 2  # a date this far back starts a story, in which "on 3 May" means that year's
_STORY_REACH = 150  # tokens
_NEAR = 30  # tokens within which a time of day belongs to the day before it
# How many days ago a yearly date may have ended, and still be the one that is meant.
_GRACE = {Tense.FUTURE: 0, Tense.AHEAD: 90, Tense.PRESENT: 165, Tense.REPORTED: 265}
_BACKWARDS = (Tense.PAST, Tense.REPORTED)


class Point(NamedTuple):
    period: Period
    seconds: int | None = None  # since midnight
    position: int = 0  # the index of its last token
    is_story: bool = False


class Timeline:
    """One text's dates, which must be resolved in order."""

    def __init__(self, reference: date | None, prefer: TimeDirection | None) -> None:
        self._now: Point | None = None
        if isinstance(reference, datetime):
            seconds = reference.hour * 3600 + reference.minute * 60 + reference.second
            self._now = Point(Period(reference.date(), "day"), seconds)
        elif reference:
            self._now = Point(Period(reference, "day"))
        self._prefer = prefer and (Tense.PAST if prefer is TimeDirection.PAST else Tense.FUTURE)
        self._earlier: deque[Point | None] = deque(maxlen=_MEMORY)  # None is an unresolved date
        self._is_topical = False  # some date has counted from the reference, as in news and mail
        self._topic: Period | None = None  # the quarter that a report is about

    def resolve(self, frame: Frame, position: int, tense: Callable[[], Tense]) -> Point | None:
        """None if it cannot be known. Raises ValueError or OverflowError if it is impossible."""
        point = self._base(frame, position, tense)
        if point and "sign" in frame:
            point = self._moved(point, frame)
        elif point:
            point = point._replace(seconds=None)
        if point and "hour" in frame:
            point = self._at_hour(point, frame)
        if point and frame.get("precision") == "week":
            point = point._replace(period=_coarsened(point.period, "week"))
        self._remember(point and point._replace(position=position), frame)
        return point

    def _remember(self, point: Point | None, frame: Frame) -> None:
        # "A year earlier" is an aside: the text goes on from the date that it counted from.
        step = frame.get("sign") or frame.get("shift") or 0
        if ("anchor" in frame and step < 0) or (
            point and point.period.grain in ("decade", "century")
        ):
            return
        self._earlier.append(point)
        self._is_topical |= point is not None and not point.is_story
        if point and "quarter" in frame and (self._now is None or not point.is_story):
            self._topic = self._topic or point.period

    def _base(self, frame: Frame, position: int, tense: Callable[[], Tense]) -> Point | None:
        """The period before any length of time is added to it."""
        if (period := self._absolute(frame)) is not None:
            now = self._now
            is_story = now is None or now.period.start.year - period.start.year >= _STORY_YEARS
            return Point(period, is_story=is_story)
        if "grain" in frame:
            return self._stepped(frame, tense)
        if cycle_of(frame):
            return self._recurring(frame, position, tense)
        if "sign" in frame:
            return self._counted_from(frame)
        latest = self._latest()
        if "follows" in frame or "anchor" in frame:
            return self._context("day")
        if latest and latest.period.grain == "day":
            is_over = self._now is not None and latest.period.start < self._now.period.start
            is_near = latest.is_story or position - latest.position <= _NEAR
            # "It was due on 3 May. Call me at 5pm" does not mean 5pm on 3 May.
            if is_near and (not is_over or tense() in _BACKWARDS):
                return latest
        return self._today(frame)

    def _latest(self) -> Point | None:
        return self._earlier[-1] if self._earlier else None

    def _absolute(self, frame: Frame) -> Period | None:
        if "century" in frame:
            return Period(date(max((frame["century"] - 1) * 100, 1), 1, 1), "century")
        if "decade" in frame:
            return Period(date(frame["decade"] * 10, 1, 1), "decade")
        year = frame.get("year")
        if year is None and "short_year" in frame:
            latest = self._latest()
            if "follows" in frame and latest and latest.period.has_year:
                earliest = latest.period.start.year
            else:
                earliest = self._now.period.start.year - 79 if self._now else 1969  # as POSIX has
            year = earliest + (frame["short_year"] - earliest) % 100
        return None if year is None else named_in(frame, date(year, 1, 1))

    def _today(self, frame: Frame) -> Point | None:
        """With a preference, a time of day that is on the wrong side of now moves by a day."""
        now = self._now
        if now and now.seconds is not None and "hour" in frame and self._prefer:
            step = 1 if self._prefer is Tense.FUTURE else -1
            if (seconds_of_day(frame) - now.seconds) * step < 0:
                return Point(now.period.shifted(step))
        return now

    def _context(self, grain: str) -> Point | None:
        """The latest date that is at least this precise, unless the text has since moved on."""
        passed: list[Period] = []
        for point in reversed(self._earlier):
            if point is None:
                return None
            if _size(point.period.grain) <= _size(grain):
                fits = all(own.start <= point.period.start <= own.last_day for own in passed)
                return point if fits else None
            passed.append(point.period)
        return None

    def _anchor(self, frame: Frame, grain: str) -> Point | None:
        anchor = frame.get("anchor")
        if anchor is None:
            return self._now
        if anchor == "topic":
            return Point(self._topic) if self._topic else self._context(grain) or self._now
        if not self._earlier and grain in MONTHS_IN:
            return self._now
        return self._context(grain)

    def _stepped(self, frame: Frame, tense: Callable[[], Tense]) -> Point | None:
        """Such as "next week", "that year" or "May of last year"."""
        grain = frame["grain"]
        if not (anchor := self._anchor(frame, "week" if grain == "weekend" else grain)):
            return None
        old = anchor.period
        period = _coarsened(old, grain).shifted(frame.get("shift", 0))
        is_open = frame.get("shift") == 0 and (grain == "weekend" or frame.get("anchor") == "topic")
        if is_open and anchor is self._now and self._tense(tense) in _BACKWARDS:
            # "Sales rose over the weekend" or "in the quarter": the one that has ended.
            has_begun = grain == "weekend" and period.start <= old.start
            period = period if has_begun else period.shifted(-1)
        if cycle_of(frame) and grain != "day":
            period = named_in(frame, period.start)._replace(has_year=old.has_year)
        if not old.has_year and ("weekday" in frame or _passes_february(old, period)):
            return None
        return anchor._replace(period=period)

    def _counted_from(self, frame: Frame) -> Point | None:
        unit = lengths(frame)[-1][1] if lengths(frame) else "day"
        is_comparison = unit == "year" and frame["sign"] < 0 and frame.get("amount") == 1
        if is_comparison and self._topic:
            return Point(self._topic)
        latest = self._latest()
        if is_comparison and self._now and not (latest and latest.is_story):
            return self._now
        return self._anchor(frame, unit if unit in MONTHS_IN or unit == "week" else "day")

    def _recurring(self, frame: Frame, position: int, tense: Callable[[], Tense]) -> Point | None:
        """Such as "Friday" or "3 May": which one depends on the words around it."""
        latest, cycle = self._latest(), cycle_of(frame)
        if "follows" in frame or "anchor" in frame:
            anchor = self._context({"year": "year", "month": "month"}.get(cycle or "", "day"))
            if anchor and (anchor.period.has_year or cycle == "month"):
                return _in_context(frame, anchor)
        elif latest and self._continues_story(frame, latest, position - latest.position, tense):
            return _in_story(frame, latest)
        if self._now is None or "anchor" in frame:
            return _without_year(frame)
        found = list(named_near(frame, self._now.period.start))
        period = _chosen(frame, found, self._now.period.start, self._tense(tense))
        return Point(period) if period else _without_year(frame)

    def _tense(self, of_sentence: Callable[[], Tense]) -> Tense:
        return self._prefer or of_sentence()

    def _continues_story(
        self, frame: Frame, latest: Point, distance: int, tense: Callable[[], Tense]
    ) -> bool:
        """Whether a date takes its year or month from the date before it."""
        cycle, has_month = cycle_of(frame), _size(latest.period.grain) <= _size("month")
        if "shift" in frame or cycle == "week" or (cycle == "month" and not has_month):
            return False
        if cycle == "month" and distance <= _NEAR and "weekday" not in frame:
            return True  # as in "3 May ... the 28th"
        if not (latest.is_story and latest.period.has_year):
            return False
        # News mentions old years in passing, and then comes back to the present.
        reach = _STORY_REACH if not self._is_topical else _NEAR if has_month else 0
        return distance <= reach and tense() in _BACKWARDS

    def _moved(self, point: Point, frame: Frame) -> Point | None:
        parts, sign = lengths(frame), frame["sign"]
        if not parts or parts[0][0] is None:
            return None
        amounts, unit, old = iso_lengths(frame), parts[-1][1], point.period
        months = amounts.get("year", 0) * 12 + amounts.get("month", 0)
        days = amounts.get("week", 0) * 7 + amounts.get("day", 0) + months % 1 * 30
        day = add_months(old.start, sign * int(months))
        if unit == "business_day":
            day = add_business_days(day, sign * int(days))
        else:
            day += timedelta(sign * int(days))
        seconds = None
        if extra := int(sum(amounts.get(own, 0) * size for own, size in _SECONDS_IN.items())):
            if point.seconds is not None:
                carried, seconds = divmod(point.seconds + sign * extra, SECONDS_IN_DAY)
            elif extra % SECONDS_IN_DAY == 0:
                carried = sign * extra // SECONDS_IN_DAY
            else:
                return None
            day += timedelta(carried)
        period = old._replace(start=day, grain="day")
        if not old.has_year and unit not in MONTHS_IN and _passes_february(old, period):
            return None
        grain = self._grain_after(frame, old, unit)
        period = period._replace(grain=grain) if grain == "season" else _coarsened(period, grain)
        return point._replace(period=period, seconds=seconds)

    def _grain_after(self, frame: Frame, old: Period, unit: str) -> str:
        """A year for "two years ago", but a day for "two years from Friday"."""
        if "grain" in frame or cycle_of(frame) or "hour" in frame or "part" in frame:
            return old.grain
        if old.grain == "quarter" or (frame.get("precision") == "day" and unit not in MONTHS_IN):
            return old.grain
        if unit in MONTHS_IN:
            return "year" if MONTHS_IN[unit] > 12 else unit
        return "week" if unit == "week" else old.grain

    def _at_hour(self, point: Point, frame: Frame) -> Point:
        seconds, latest = seconds_of_day(frame), self._latest()
        if "follows" in frame and latest and latest.period == point.period and latest.seconds:
            if seconds < latest.seconds and "meridiem" not in frame and frame["hour"] <= 12:
                seconds += SECONDS_IN_DAY // 2
            if seconds < latest.seconds:
                seconds += SECONDS_IN_DAY
        if seconds > SECONDS_IN_DAY:
            return point._replace(period=point.period.shifted(1), seconds=seconds - SECONDS_IN_DAY)
        return point._replace(seconds=seconds)


def _size(grain: str) -> int:
    return DAYS_IN.get(grain) or MONTHS_IN[grain] * 30


def _coarsened(period: Period, grain: str) -> Period:
    return period_around(period.start, grain, period.has_year)


def _passes_february(old: Period, new: Period) -> bool:
    """Then a count of days depends on the year."""
    first, last = sorted((old.start, new.start))
    ends = (date(year, 2, 28) for year in range(first.year, min(last.year, first.year + 1) + 1))
    return (
        new.grain == "day"
        and first != last
        and any(first <= end + timedelta(1) and end < last for end in ends)
    )


def _without_year(frame: Frame) -> Point | None:
    if "month" not in frame or "nth" in frame or ("from_end" in frame and frame["month"] == 2):
        return None
    return Point(named_in(frame, date(LEAP_YEAR, 1, 1))._replace(has_year=False))


def _in_context(frame: Frame, anchor: Point) -> Point | None:
    """Such as "that May", "the following Monday", or the far end of a range."""
    old, shift = anchor.period, frame.get("shift", 0)
    found = list(named_near(frame, old.start))
    if "follows" in frame:
        found = [own for own in found if own.last_day >= old.start]
    elif shift > 0:
        found = [own for own in found if own.start > old.last_day]
    elif shift < 0:
        found = [own for own in reversed(found) if own.last_day < old.start]
    else:
        found = [named_in(frame, old.start)]
    if not found:
        return _without_year(frame)
    return anchor._replace(period=found[0]._replace(has_year=old.has_year))


def _in_story(frame: Frame, latest: Point) -> Point:
    """Stories move forwards: after November, "in January" is in the next year."""
    old = latest.period
    period = named_in(frame, old.start)
    is_yearly = cycle_of(frame) == "year"
    if (old.start - period.last_day).days > (150 if is_yearly else 14):
        period = named_in(frame, add_months(old.start, 12 if is_yearly else 1))
    return latest._replace(period=period._replace(has_year=old.has_year))


def _chosen(frame: Frame, found: list[Period], today: date, tense: Tense) -> Period | None:
    """Of the periods with one name, the one that "last", "this", "next" or the tense points to."""
    if "weekday" in frame and "day" in frame:
        agreeing = [own for own in found if own.start.isoweekday() == frame["weekday"]]
        if near := [own for own in agreeing if abs((own.start - today).days) < 366]:
            nearest = min(near, key=lambda own: abs(own.start - today))
            return _pointed_to(frame, near, today, tense) or nearest
    return _pointed_to(frame, found, today, tense)


def _pointed_to(frame: Frame, found: list[Period], today: date, tense: Tense) -> Period | None:
    shift, cycle = frame.get("shift"), cycle_of(frame)
    if shift and shift < 0:
        return next((own for own in reversed(found) if own.last_day < today), None)
    if shift:
        return next((own for own in found if own.start > today), None)
    if tense is Tense.PAST or (tense is Tense.REPORTED and cycle != "year"):
        return next((own for own in reversed(found) if own.start <= today), None)
    grace = _GRACE[tense] if cycle == "year" else 0
    return next((own for own in found if (today - own.last_day).days <= grace), None)
