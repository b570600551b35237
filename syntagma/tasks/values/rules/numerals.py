"""Reads a token of digits: as a decimal in a locale's style, or by a shape such as a date's."""

import re
from collections.abc import Mapping
from decimal import Decimal

from syntagma.tasks.values.rules.frames import LIMITS, Frame, quotient

MAX_NUMERAL = 48  # characters; anything longer is a code

_GROUP_SPACE = re.compile(r"[ '\u00a0\u202f\u2009](?=\d{3}(?!\d))")
# Digits are grouped in threes, or as in India's 1,23,456.
_POINT = re.compile(
    r"(?:0|(?!0)(?:\d+|\d{1,3}(?:,\d{3})+|\d\d?(?:,\d\d)+,\d{3}))(?:\.\d+)?|\.\d+",
)
_COMMA = re.compile(r"(?:0|(?!0)(?:\d+|\d{1,3}(?:\.\d{3})+))(?:,\d+)?")
_ADDRESS = re.compile(r"(?:(?:25[0-5]|2[0-4]\d|1\d\d|\d\d?)(?:\.|$)){4}")
_DIGITS = re.compile(r"\d+")
_SLOT = re.compile(r"\{(\w+)(?::([0-9]{1,2}))?\}")
_WIDTHS = {"year": "4", "short_year": "2", "minute": "2", "second": "2", "zone_minute": "2"}
_ANY_WIDTH = ("_", "numerator", "denominator")
_MAX_SLOTS = 8


def read_decimal(token: str, *, decimal_comma: bool) -> tuple[str, Decimal] | None:
    """The number, and its class. 12,5 is a `comma_decimal` where commas usually group digits."""
    digits = _GROUP_SPACE.sub("", token)
    with_point, with_comma = _POINT.fullmatch(digits), _COMMA.fullmatch(digits)
    if with_comma and (decimal_comma or not with_point):
        if _ADDRESS.fullmatch(digits):
            return None
        is_clear = decimal_comma or "." in digits or digits != token
        number = Decimal(digits.replace(".", "").replace(",", "."))
        return "<decimal>" if is_clear else "<comma_decimal>", number
    return ("<decimal>", Decimal(digits.replace(",", ""))) if with_point else None


def marks_of(token: str) -> str:
    """What is left without the digits. Only a shape with the same marks can fit a token."""
    return _DIGITS.sub("", token)


class Shape:
    """Digits and marks, such as `{day}.{month}.{year}`. `{day:2}` has exactly two digits."""

    def __init__(self, template: str, within: Mapping[str, tuple[int, int]]) -> None:
        for field, (low, high) in within.items():
            if field not in LIMITS:
                raise ValueError(f"`within` names no field. Choose from: {', '.join(LIMITS)}")
            least, most = LIMITS[field][0], LIMITS[field][-1]
            if not least <= low <= high <= most:
                raise ValueError(f"`within` must keep {field} from {least} to {most}, least first")
        self._limits = LIMITS | {
            field: range(low, high + 1) for field, (low, high) in within.items()
        }
        pieces = _SLOT.split(template)
        self._fields = pieces[1::3]
        self.marks = marks_of("".join(pieces[::3]))
        if len(self._fields) > _MAX_SLOTS:
            raise ValueError(f"a shape may have up to {_MAX_SLOTS} fields")
        expression = re.escape(pieces[0])
        for field, width, after in zip(self._fields, pieces[2::3], pieces[3::3], strict=True):
            if field not in LIMITS and field not in _ANY_WIDTH:
                raise ValueError(f"{{{field}}} names no field. Choose from: {', '.join(LIMITS)}")
            if width and not int(width):
                raise ValueError(f"{{{field}:{width}}} must have at least one digit")
            width = width or _WIDTHS.get(field) or ("1,12" if field in _ANY_WIDTH else "1,2")
            expression += rf"(\d{{{width}}}+){re.escape(after)}"
        self._expression = re.compile(expression)

    def read(self, token: str) -> Frame | None:
        if not (match := self._expression.fullmatch(token)):
            return None
        frame: Frame = dict(zip(self._fields, map(int, match.groups()), strict=True))
        frame.pop("_", None)
        numerator, denominator = frame.pop("numerator", None), frame.pop("denominator", 1)
        if any(number not in self._limits[field] for field, number in frame.items()):
            return None
        if numerator is not None:
            if not denominator or ("denominator" in self._fields and numerator >= denominator):
                return None
            frame["amount"] = quotient(Decimal(numerator), Decimal(denominator))
        return frame
