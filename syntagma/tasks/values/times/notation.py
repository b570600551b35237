"""TIMEX3's notation for what needs no reference: lengths, clock times, sets and unknown dates."""

from datetime import date
from decimal import Decimal, localcontext

from syntagma.tasks.values.rules.frames import EXACT, Frame, lengths, plain_decimal
from syntagma.tasks.values.times.periods import LEAP_YEAR

# Each unit in terms of one that ISO 8601 has a letter for.
_ISO_UNITS: dict[str, tuple[str, int | Decimal]] = {
    **{"millennium": ("year", 1000), "century": ("year", 100), "decade": ("year", 10)},
    **{"quarter": ("month", 3), "weekend": ("day", 2), "business_day": ("day", 1)},
    "millisecond": ("second", Decimal("0.001")),
}
_VAGUE = {"millennium": "PXML", "century": "PXCE", "decade": "PXDE", "quarter": "PXQ"}
_SMALLER = {
    "year": ("month", 12),
    "day": ("hour", 24),
    "hour": ("minute", 60),
    "minute": ("second", 60),
}
_UNKNOWN = {
    **{"century": "XX", "decade": "XXX", "year": "XXXX", "quarter": "XXXX-QX", "month": "XXXX-XX"},
    **{"week": "XXXX-WXX", "weekend": "XXXX-WXX-WE"},
}
_LAST_AFTERNOON_HOUR = 6  # "at 5" means 17:00, and "at 7" means 07:00
SECONDS_IN_DAY = 86_400


def iso_lengths(frame: Frame) -> dict[str, Decimal]:
    """By ISO 8601 unit, and whole where possible: 1.5 hours is 1 hour and 30 minutes."""
    amounts = dict.fromkeys(("year", "month", "week", "day", "hour", "minute", "second"), Decimal())
    with localcontext(EXACT):
        for amount, unit in lengths(frame):
            iso_unit, size = _ISO_UNITS.get(unit, (unit, 1))
            amounts[iso_unit] += abs(amount or Decimal()) * size
        for unit, (smaller, size) in _SMALLER.items():
            rest = amounts[unit] % 1
            if rest and rest * size % 1 == 0:
                amounts[unit] -= rest
                amounts[smaller] += rest * size
    return {unit: amount for unit, amount in amounts.items() if amount}


def duration(frame: Frame) -> str | None:
    if not (parts := lengths(frame)):
        return None
    amount, unit = parts[0]
    if amount is None and unit in _VAGUE:
        return _VAGUE[unit]
    written = {own: plain_decimal(size) for own, size in iso_lengths(frame).items()}
    written = written or {_ISO_UNITS.get(unit, (unit, 1))[0]: "X" if amount is None else "0"}
    day, clock = (
        "".join(written[own] + own[0].upper() for own in units if own in written)
        for units in (("year", "month", "week", "day"), ("hour", "minute", "second"))
    )
    return f"P{day}T{clock}" if clock else f"P{day}"


def seconds_of_day(frame: Frame) -> int:
    """It passes 24 hours for the small hours of a night. Raises ValueError for "15 am"."""
    hour, meridiem, part = frame["hour"], frame.get("meridiem"), frame.get("part")
    if (meridiem == "am" and hour > 12) or (hour == 24 and frame.get("minute")):
        raise ValueError("there is no such time")
    if meridiem in ("am", "pm") and hour <= 12:
        hour = hour % 12 + (12 if meridiem == "pm" else 0)
    elif meridiem is None and 0 < hour <= 12:
        if part in ("NI", "EV") and (hour == 12 or (hour < 5 and part == "NI")):
            hour = hour % 12 + 24
        elif part in ("AF", "EV", "NI") or (part != "MO" and hour <= _LAST_AFTERNOON_HOUR):
            hour = hour % 12 + 12
    minutes = hour * 60 + frame.get("minute", 0) - frame.get("minutes_before", 0)
    return int((minutes if minutes >= 0 else minutes + 1440) * 60 + frame.get("second", 0))


def clock(seconds: int, *, with_seconds: bool = False) -> str:
    minutes, second = divmod(seconds, 60)
    text = "T{:02}:{:02}".format(*divmod(minutes, 60))
    return f"{text}:{second:02}" if with_seconds else text


def time_of_day(frame: Frame) -> str:
    """Empty if the frame has none."""
    if "hour" not in frame:
        return f"T{frame['part']}" if "part" in frame else ""
    seconds = seconds_of_day(frame)
    seconds -= SECONDS_IN_DAY if seconds > SECONDS_IN_DAY else 0
    return clock(seconds, with_seconds="second" in frame)


def timezone(frame: Frame) -> str | None:
    if "zone_hour" not in frame:
        return frame.get("zone")
    sign = "-" if frame.get("zone_sign") == -1 else "+"
    return f"{sign}{frame['zone_hour']:02}:{frame.get('zone_minute', 0):02}"


def unknown_date(frame: Frame) -> str:
    """What the words themselves say, with X for all the rest."""
    if "sign" in frame and (parts := lengths(frame)):
        is_day = frame.get("precision") == "day" or not frame.keys().isdisjoint(("day", "weekday"))
        unit = "year" if parts[-1][1] in ("decade", "century") else parts[-1][1]
        return "XXXX-XX-XX" if is_day else _UNKNOWN.get(unit, "XXXX-XX-XX")
    month = f"{frame['month']:02}" if "month" in frame else "XX"
    if "day" in frame and "from_end" not in frame:
        return f"XXXX-{month}-{frame['day']:02}"
    if "weekday" in frame and "month" not in frame:
        return f"XXXX-WXX-{frame['weekday']}"
    if not frame.keys().isdisjoint(("weekday", "day", "easter")):
        return f"XXXX-{month}-XX"
    names = {"month": "{:02}", "quarter": "Q{}", "half": "H{}", "season": "{}", "week": "W{:02}"}
    for field, form in names.items():
        if field in frame:
            return "XXXX-" + form.format(frame[field])
    return _UNKNOWN.get(frame.get("grain", "day"), "XXXX-XX-XX")


def offset(frame: Frame) -> str | None:
    """How far an unresolved date is from the date that it counts from."""
    if "sign" in frame and "grain" not in frame:
        sign, length = frame["sign"], duration(frame)
    elif "grain" in frame and "sign" not in frame:
        sign, unit = frame.get("shift", 0), frame["grain"].removesuffix("end")
        length = duration({"amount": Decimal(sign), "unit": unit})
    else:
        return None
    return length and ("-" if sign < 0 else "") + length


def recurrence(frame: Frame) -> str | None:
    """A set's period, or else the calendar pattern of its members."""
    named = ("month", "day", "weekday", "season", "hour", "part", "grain")
    if "month" in frame and "day" in frame:
        date(LEAP_YEAR, frame["month"], frame["day"])  # raises for "every 30 February"
    if "value" in frame:
        return str(frame["value"]) + time_of_day(frame)
    if frame.keys().isdisjoint(named):
        return duration(frame)
    return unknown_date(frame) + time_of_day(frame)
