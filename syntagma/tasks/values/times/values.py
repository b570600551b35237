"""Gives a matched date, time, duration or set its TIMEX3 value and attributes."""

from collections.abc import Callable
from datetime import date, datetime

from syntagma.tasks.values.extractor import TimeDirection, Value, ValueType
from syntagma.tasks.values.rules.frames import Frame, lengths
from syntagma.tasks.values.times import notation
from syntagma.tasks.values.times.tense import Tense
from syntagma.tasks.values.times.timeline import Point, Timeline

_DAYS_OF_SET = ("value", "quant", "month", "day", "weekday", "season")


class TimeResolver:
    """For one text. `resolve` raises ValueError or OverflowError for an impossible time."""

    def __init__(self, reference: date | None, prefer: TimeDirection | None) -> None:
        self._timeline = Timeline(reference, prefer)
        written = reference.strftime("%z") if isinstance(reference, datetime) else ""
        self._zone = f"{written[:3]}:{written[3:5]}" if written else None
        self._days_of_latest_set: Frame = {}

    def resolve(
        self, blank: Value, frame: Frame, position: int, tense: Callable[[], Tense]
    ) -> Value:
        """`blank` has the span and the type. The value stays empty if the frame gives none."""
        zone = notation.timezone(frame)
        if blank.type is ValueType.SET:
            frame = self._with_days(frame)
            return blank._replace(
                value=notation.recurrence(frame) or "",
                quant=frame.get("quant"),
                freq=f"{frame['times']}X" if "times" in frame else None,
                timezone=zone,
            )
        if "value" in frame:
            return blank._replace(value=frame["value"])
        if blank.type is ValueType.DURATION:
            unit = "business_day" if frame.get("unit") == "business_day" else None
            return blank._replace(value=notation.duration(frame) or "", unit=unit)
        point = self._timeline.resolve(frame, position, tense)
        if point is None:
            time = notation.time_of_day(frame) or ("TXX:XX" if blank.type is ValueType.TIME else "")
            value = notation.unknown_date(frame) + time
            return blank._replace(value=value, timezone=zone, offset=notation.offset(frame))
        if (
            point.seconds is not None
            and "sign" in frame
            and frame.keys().isdisjoint(("anchor", "hour"))
        ):
            zone = zone or self._zone
        period = point.period
        # Seasons depend on the hemisphere, and fiscal years on the company.
        has_days = period.has_year and period.grain != "season" and "fiscal" not in frame
        return blank._replace(
            value=period.timex() + _time_of(point, frame),
            timezone=zone,
            first_day=period.start if has_days else None,
            last_day=period.last_day if has_days else None,
        )

    def _with_days(self, frame: Frame) -> Frame:
        """In "every Monday from 9am to 5pm", the second end has the days of the first."""
        days = {field: frame[field] for field in _DAYS_OF_SET if field in frame}
        if "follows" in frame and not days:
            return self._days_of_latest_set | frame
        self._days_of_latest_set = days
        return frame


def contradicts_weekday(value: Value, frame: Frame) -> bool:
    day = value.first_day
    is_checkable = (
        "weekday" in frame
        and "day" in frame
        and frame.keys().isdisjoint(("sign", "precision", "part", "follows"))
    )
    return is_checkable and day is not None and day.isoweekday() != frame["weekday"]


def _time_of(point: Point, frame: Frame) -> str:
    if point.period.grain != "day":
        return ""
    if point.seconds is None:
        return notation.time_of_day(frame)
    with_seconds = "second" in frame or any(unit == "second" for _, unit in lengths(frame))
    return notation.clock(point.seconds, with_seconds=with_seconds)
