"""Resolved dates and times as stretches of minutes, which can be compared."""

import re
from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.tasks.values.extractor import Value

EARLIEST, LATEST = -(2**62), 2**62

_DAY = 24 * 60
_CLOCK = re.compile(r"T(\d\d)(?::(\d\d))?")
# Wide, since "in the morning" may be as late as noon, and a night runs into both days.
_PARTS_OF_DAY = {"TMO": (0, 12), "TMI": (11, 14), "TAF": (12, 19), "TEV": (16, 24)}


def periods_of(times: Sequence[Value | None]) -> Ints:
    """[times, 2]: the first and the last minute. A time that is not resolved could be any."""
    zones = {time.timezone for time in times if time and _CLOCK.search(time.value)}
    periods = [_period(time, by_clock=len(zones) <= 1) for time in times]
    return np.array(periods, np.int64).reshape(-1, 2)


def _period(time: Value | None, *, by_clock: bool) -> tuple[int, int]:
    if time is None or time.first_day is None or time.last_day is None:
        return EARLIEST, LATEST
    first, last = (_DAY * day.toordinal() for day in (time.first_day, time.last_day))
    if by_clock and first == last and (clock := _CLOCK.search(time.value)):
        minute = first + 60 * int(clock[1]) + int(clock[2] or 0)
        return minute, minute if clock[2] else minute + 59
    start, end = _PARTS_OF_DAY.get(time.value[-3:], (0, 24))
    return first + 60 * start, last + 60 * end - 1
