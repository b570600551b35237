"""Completes the values of a range or a list from each other, as in "$5-10m" and "3-7 May"."""

from collections.abc import Sequence

from syntagma.tasks.values.rules.frames import Frame, total

# From coarse to fine. A value borrows only what is coarser than all that it has.
_CALENDAR = (
    ("year", "short_year", "grain", "shift", "anchor", "fiscal"),
    ("month", "quarter", "half", "season", "easter"),
    ("day", "weekday", "nth", "from_end"),
)
_CLOCK = ("hour", "minute", "second", "minutes_before", "meridiem", "part")
_ZONE = ("zone", "zone_sign", "zone_hour", "zone_minute")


def shared(frames: Sequence[Frame], *, is_range: bool) -> list[Frame] | None:
    """None if these cannot be the ends of a range."""
    first, last = frames[0], frames[-1]
    if all("amount" in frame for frame in frames):
        completed = [_amount(frame, first, last) for frame in frames]
        low, high = completed[0], completed[-1]
        is_alike = low.get("unit") == high.get("unit")
        return None if is_range and not (is_alike and total(low) < total(high)) else completed
    if is_range and not _years_ascend(first, last):
        return None
    if "hour" not in first and ("value" in first or ("weekday" in last and "weekday" not in first)):
        return list(frames)  # "from now to May" and "from 3 May to Friday" share nothing
    if "day" in last and "year" in last:
        last = _borrow(last, first, ("month",))
    if not is_range and "weekday" in first:  # as in "every Monday and Friday at 6pm"
        frames = [_borrow(frame, last, _CLOCK) for frame in frames]
    completed = [_time(frame, last) for frame in frames[:-1]] + [_borrow(last, first, _ZONE)]
    return [completed[0], *({**frame, "follows": True} for frame in completed[1:])]


def _years_ascend(first: Frame, last: Frame) -> bool:
    """1999-01 is a range of years, but 2024-05 is a month."""
    if not first.keys() | last.keys() <= {"year", "short_year"} or "year" not in first:
        return True
    if "year" in last:
        return bool(first["year"] < last["year"])
    gap = last.get("short_year", 0) - first["year"] % 100
    return bool(gap > 0 or gap % 100 <= 2)


def _borrow(frame: Frame, lender: Frame, fields: Sequence[str]) -> Frame:
    if not frame.keys().isdisjoint(fields):
        return frame
    return {**frame, **{field: lender[field] for field in fields if field in lender}}


def _amount(frame: Frame, first: Frame, last: Frame) -> Frame:
    # "5 to 10 million" shares its scale, but "500 to 2 million" and "$5 to $2m" do not.
    if frame["amount"] < last["amount"] < frame["amount"] * 1000:
        frame = _borrow(frame, last, ("scale",))
    for lender, field in ((last, "unit"), (first, "unit"), (last, "sign"), (last, "anchor")):
        frame = _borrow(frame, lender, (field,))
    return frame


def _time(frame: Frame, last: Frame) -> Frame:
    own = frame
    for fields in _CALENDAR:
        if not own.keys().isdisjoint(fields):
            break
        frame = _borrow(frame, last, fields)
    if "year" in frame and "year" not in own and own.get("month", 0) > last.get("month", 12):
        frame = {**frame, "year": frame["year"] - 1}
    if "month" in frame and "month" not in own and own.get("day", 0) > last.get("day", 31):
        frame = {**frame, "month": (frame["month"] - 2) % 12 + 1}
        if "year" in frame and frame["month"] == 12:
            frame["year"] -= 1
    if "hour" in own and "hour" in last:
        frame = _borrow(frame, last, ("value", "quant"))  # as in "9am to 5pm on weekdays"
    if "hour" in own and "meridiem" not in own and last.get("meridiem") in ("am", "pm"):
        crosses_twelve = own["hour"] % 12 > last.get("hour", 0) % 12
        is_morning = (last["meridiem"] == "am") != crosses_twelve
        if own["hour"] <= 12:
            frame = {**frame, "meridiem": "am" if is_morning else "pm"}
    return _borrow(frame, last, _ZONE)
