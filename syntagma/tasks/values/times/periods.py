"""Calendar periods, from a day to a century, and their TIMEX3 names."""

from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple

LEAP_YEAR = 2000  # stands in for an unknown year
SEASONS = {"SP": 3, "SU": 6, "FA": 9, "WI": 12}  # each one's first month, in the north
MONTHS_IN = {
    **{"month": 1, "quarter": 3, "season": 3, "half": 6, "year": 12},
    **{"decade": 120, "century": 1200, "millennium": 12_000},
}
DAYS_IN = {"day": 1, "weekend": 2, "week": 7}


class Period(NamedTuple):
    start: date
    grain: str
    has_year: bool = True  # if not, the year of `start` is only a stand-in

    @property
    def last_day(self) -> date:
        if self.grain in DAYS_IN:
            return self.start + timedelta(DAYS_IN[self.grain] - 1)
        month = add_months(self.start, MONTHS_IN[self.grain] - 1)
        return month.replace(day=monthrange(month.year, month.month)[1])

    def shifted(self, count: int) -> "Period":
        if self.grain in MONTHS_IN:
            return self._replace(start=add_months(self.start, count * MONTHS_IN[self.grain]))
        return self._replace(
            start=self.start + timedelta(count * (1 if self.grain == "day" else 7))
        )

    def timex(self) -> str:
        start, grain = self.start, self.grain
        if grain in ("week", "weekend"):
            week = "{:04}-W{:02}".format(*start.isocalendar()) if self.has_year else "XXXX-WXX"
            return week if grain == "week" else f"{week}-WE"
        year = f"{start.year:04}" if self.has_year else "XXXX"
        match grain:
            case "day":
                return f"{year}-{start.month:02}-{start.day:02}"
            case "month":
                return f"{year}-{start.month:02}"
            case "quarter":
                return f"{year}-Q{(start.month + 2) // 3}"
            case "half":
                return f"{year}-H{(start.month + 5) // 6}"
            case "season":
                return f"{year}-{list(SEASONS)[start.month // 3 - 1]}"
        return year[: {"decade": 3, "century": 2, "millennium": 1}.get(grain, 4)]


def period_around(day: date, grain: str, has_year: bool = True) -> Period:
    """The weekend of a day is the one that ends its week, and weeks start on Monday."""
    if grain in ("week", "weekend"):
        day += timedelta((5 if grain == "weekend" else 0) - day.weekday())
    elif grain in MONTHS_IN:
        year, month = divmod(
            (day.year * 12 + day.month - 1) // MONTHS_IN[grain] * MONTHS_IN[grain], 12
        )
        day = date(year, month + 1, 1)
    return Period(day, grain, has_year)


def add_months(day: date, count: int) -> date:
    """A month after 31 January is the last day of February."""
    year, month = divmod(day.year * 12 + day.month - 1 + count, 12)
    first = date(year, month + 1, 1)
    return first.replace(day=min(day.day, monthrange(year, month + 1)[1]))


def add_business_days(day: date, count: int) -> date:
    """Skips Saturdays and Sundays, but knows no holidays."""
    if not count:
        return day
    step = 1 if count > 0 else -1
    weeks, rest = divmod(abs(count) - 1, 5)
    day += timedelta(weeks=weeks * step)
    for _ in range(rest + 1):
        day += timedelta(step)
        while day.weekday() > 4:
            day += timedelta(step)
    return day


def nth_weekday(year: int, month: int, weekday: int, nth: int, *, from_end: bool) -> date:
    """Monday is 1. Raises ValueError if the month has no such day."""
    first_weekday, size = monthrange(year, month)
    days = range(1 + (weekday - 1 - first_weekday) % 7, size + 1, 7)
    if nth > len(days):
        raise ValueError("the month has no such day")
    return date(year, month, days[-nth if from_end else nth - 1])


def easter(year: int) -> date:
    """Western Easter Sunday, from the date of the full moon in the Gregorian calendar."""
    golden, century = year % 19, year // 100
    moon = (century - century // 4 - (8 * century + 13) // 25 + 19 * golden + 15) % 30
    if moon == 29 or (moon == 28 and golden > 10):
        moon -= 1
    full_moon = date(year, 3, 21) + timedelta(moon)
    return full_moon + timedelta(7 - full_moon.isoweekday() % 7)
