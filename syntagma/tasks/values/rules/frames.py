"""What a phrase means: a frame of named fields, built from the frames of its parts."""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from functools import reduce
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Frame = dict[str, Any]

EXACT = Context(prec=120)
_ROUNDED = Context(prec=12)  # for fractions such as a third, which have no exact decimal
_MAX_EXPONENT = 100  # a rule that feeds on its own result would otherwise grow without limit

# From long to short. A frame's `unit` is one of these when it describes a length of time.
TIME_UNITS = (
    *("millennium", "century", "decade", "year", "quarter", "month", "week", "weekend"),
    *("day", "business_day", "hour", "minute", "second", "millisecond"),
)
LIMITS = {
    "year": range(1, 10_000),
    "short_year": range(100),
    "decade": range(1000),
    "century": range(1, 100),
    "half": range(1, 3),
    "quarter": range(1, 5),
    "month": range(1, 13),
    "week": range(1, 54),
    "day": range(1, 32),
    "weekday": range(1, 8),
    "nth": range(1, 6),
    "hour": range(25),
    "minute": range(60),
    "second": range(60),
    "minutes_before": range(1, 31),
    "zone_hour": range(15),
    "zone_minute": range(60),
    "times": range(1, 1000),
}
"""The fields that a pattern or a format can fill with a whole number."""

_Amount = Annotated[Decimal, Field(max_digits=40)]
_Name = Annotated[str, Field(min_length=1, max_length=200)]
_Count = Annotated[int, Field(ge=0, lt=10_000)]


class Fields(BaseModel):
    """What a rule may set. Null removes a field that its parts gave."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    value: _Name | None = None
    amount: _Amount | None = None
    scale: _Amount | None = None
    unit: _Name | None = None
    mod: _Name | None = None
    quant: _Name | None = None
    year: _Count | None = None
    short_year: _Count | None = None
    decade: _Count | None = None
    century: _Count | None = None
    half: _Count | None = None
    quarter: _Count | None = None
    season: Literal["SP", "SU", "FA", "WI"] | None = None
    month: _Count | None = None
    week: _Count | None = None
    day: _Count | None = None
    weekday: _Count | None = None
    nth: _Count | None = None
    from_end: Literal[True] | None = None
    easter: Annotated[int, Field(ge=-100, le=100)] | None = None
    fiscal: Literal[True] | None = None
    grain: (
        Literal["century", "decade", "year", "quarter", "month", "week", "weekend", "day"] | None
    ) = None
    shift: Annotated[int, Field(gt=-10_000, lt=10_000)] | None = None
    sign: Literal[-1, 1] | None = None
    anchor: Literal["context", "topic"] | None = None
    precision: Literal["day", "week"] | None = None
    hour: _Count | None = None
    minute: _Count | None = None
    second: _Count | None = None
    minutes_before: _Count | None = None
    meridiem: Literal["am", "pm", "24h"] | None = None
    part: Literal["MO", "MI", "AF", "EV", "NI", "DT"] | None = None
    zone: _Name | None = None
    zone_sign: Literal[-1, 1] | None = None
    zone_hour: _Count | None = None
    zone_minute: _Count | None = None
    times: _Count | None = None

    def frame(self) -> Frame:
        return self.model_dump(exclude_unset=True)


def total(frame: Frame) -> Decimal:
    amount: Decimal = frame["amount"]
    return EXACT.multiply(amount, frame["scale"]) if "scale" in frame else amount


def plain_decimal(number: Decimal) -> str:
    return format(number.normalize(EXACT), "f") if number else "0"


def quotient(numerator: Decimal, denominator: Decimal) -> Decimal:
    exact = EXACT.divide(numerator, denominator)
    return exact if len(exact.as_tuple().digits) < EXACT.prec else _ROUNDED.plus(exact)


def captured(frame: Frame, field: str) -> Frame | None:
    """The frame's amount as another field, if it is a whole number within that field's limits."""
    if field == "_":
        return {}
    if "amount" not in frame:
        return None
    number = total(frame)
    whole = int(number)
    return {field: whole} if whole == number and whole in LIMITS[field] else None


def merge(frames: Sequence[Frame]) -> Frame | None:
    """None if two of them disagree on a field."""
    merged: Frame = {}
    for frame in frames:
        for field, value in frame.items():
            if merged.setdefault(field, value) != value:
                return None
    return merged


def lengths(frame: Frame) -> tuple[tuple[Decimal | None, str], ...]:
    """A length of time as amounts and units. The amount of "several days" is None."""
    if "lengths" in frame:
        return tuple(frame["lengths"])
    if frame.get("unit") not in TIME_UNITS:
        return ()
    return ((total(frame) if "amount" in frame else None, frame["unit"]),)


def _without(frames: Sequence[Frame], *fields: str) -> Frame | None:
    return merge([{key: own[key] for key in own if key not in fields} for own in frames])


def _with_amount(frames: Sequence[Frame], amount: Decimal) -> Frame | None:
    rest = _without(frames, "amount", "scale")
    if rest is None or abs(amount.adjusted()) > _MAX_EXPONENT:
        return None
    return {**rest, "amount": amount}


def _add(frames: Sequence[Frame]) -> Frame | None:
    """Each term must fit in the last place of the one before: 200 and 5, but not 5 and 200."""
    terms = [frame for frame in frames if "amount" in frame]
    if not terms:
        return None
    for larger, smaller in pairwise(terms):
        exponent = int(larger["amount"].normalize(EXACT).as_tuple().exponent)
        if not 0 <= total(smaller) < larger.get("scale", Decimal(10) ** exponent):
            return None
    return _with_amount(frames, reduce(EXACT.add, map(total, terms)))


def _multiply(frames: Sequence[Frame]) -> Frame | None:
    factors = [total(frame) for frame in frames if "amount" in frame]
    return _with_amount(frames, reduce(EXACT.multiply, factors)) if factors else None


def _divide(frames: Sequence[Frame]) -> Frame | None:
    terms = [total(frame) for frame in frames if "amount" in frame]
    return _with_amount(frames, quotient(*terms)) if len(terms) == 2 and terms[1] else None


def _negate(frames: Sequence[Frame]) -> Frame | None:
    frame = merge(frames)
    if frame is None or "amount" not in frame:
        return None
    return {**frame, "amount": frame["amount"].copy_negate()}


def _join(frames: Sequence[Frame]) -> Frame | None:
    """Lengths of time in ever shorter units, as in "2 hours and 5 minutes"."""
    parts = [part for frame in frames for part in lengths(frame)]
    ranks = [TIME_UNITS.index(unit) for _, unit in parts]
    rest = _without(frames, "amount", "scale", "unit", "lengths")
    if rest is None or ranks != sorted(set(ranks)) or any(own is None for own, _ in parts):
        return None
    return {**rest, "lengths": tuple(parts)}


OPERATIONS: dict[str, Callable[[Sequence[Frame]], Frame | None]] = {
    "merge": merge,
    "add": _add,
    "multiply": _multiply,
    "divide": _divide,
    "negate": _negate,
    "join": _join,
}
