"""The interface of a model that finds dates, amounts and contact details."""

from abc import ABC, abstractmethod
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from syntagma.core.work import Costed

DEFAULT_LOCALE = "en-US"


class ValueType(StrEnum):
    DATE = "date"
    TIME = "time"
    DURATION = "duration"
    SET = "set"
    MONEY = "money"
    PERCENT = "percent"
    QUANTITY = "quantity"
    NUMBER = "number"
    ORDINAL = "ordinal"
    EMAIL = "email"
    URL = "url"
    PHONE = "phone"


TIME_TYPES = frozenset({ValueType.DATE, ValueType.TIME, ValueType.DURATION, ValueType.SET})
AMOUNT_TYPES = frozenset(
    {ValueType.MONEY, ValueType.PERCENT, ValueType.QUANTITY, ValueType.NUMBER, ValueType.ORDINAL}
)


class TimeDirection(StrEnum):
    PAST = "past"
    FUTURE = "future"


class Value(NamedTuple):
    """Offsets count code points in the text as it was sent."""

    start: int
    end: int
    type: ValueType
    value: str  # TIMEX3 for the four types of time, and a plain decimal for amounts
    unit: str | None = None
    mod: str | None = None  # TIMEX3's modifier, such as APPROX or END
    quant: str | None = None  # of a set, such as EVERY_OTHER
    freq: str | None = None  # of a set, such as 2X
    timezone: str | None = None  # an offset from UTC, or an IANA name
    first_day: date | None = None  # of a resolved date or time
    last_day: date | None = None
    offset: str | None = None  # of an unresolved date, from the unknown one: -P1D for "yesterday"
    opens_range: bool = False  # the next value is the other end
    rule: str = ""


class Extraction(NamedTuple):
    values: list[Value]  # in order, and never overlapping
    warnings: list[str]


class ValueExtractor(Costed, ABC):
    """`reference` is a date or a datetime. Without it, relative dates keep TIMEX3's X forms.

    `prefer` places a date such as "Friday" or "3 May". Without it, the sentence's tense does.
    """

    @abstractmethod
    def extract(
        self,
        text: str,
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
        prefer: TimeDirection | None = None,
    ) -> Extraction: ...

    def find(
        self,
        text: str,
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
        prefer: TimeDirection | None = None,
    ) -> list[Value]:
        return self.extract(text, reference, locale, prefer).values
