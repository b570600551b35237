"""Slots for digits, amounts, durations and contact details."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from syntagma.tasks.dialogue.frames.definition import SlotDefinition, SlotType
from syntagma.tasks.dialogue.frames.hearing import Run
from syntagma.tasks.dialogue.frames.slot_types.kind import Kind, Mention, Source
from syntagma.tasks.values.extractor import ValueType

_DECIMAL = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_DIGIT_NAMES = {name: str(digit) for digit, name in enumerate(_DIGITS)}
_UNITS = {"Y": "year", "W": "week", "D": "day", "H": "hour", "S": "second", "NI": "night"}


class Digits(Kind):
    """`min` and `max` count the digits, which may be spaced out or spelt."""

    has_limits = True

    def mentions(self, source: Source) -> Iterator[Mention]:
        first = end = 0
        digits = ""
        for place, word in enumerate([*source.words.folded, ""]):
            if (own := _DIGIT_NAMES.get(word, word)).isascii() and own.isdigit():
                first, end, digits = first if digits else place, place + 1, digits + own
            elif digits and word != "-":
                yield Mention(Run(first, end), digits, is_weak=len(digits) < 5)
                digits = ""

    def is_valid(self, value: str) -> bool:
        return super().is_valid(value) and value.isascii() and value.isdigit()

    def order(self, value: str, today: date) -> Any:
        if not value.isdecimal():
            raise ValueError(f"{value!r} is not a number of digits")
        return int(value)

    def is_within(self, value: str, today: date) -> bool:
        return super().is_within(str(len(value)), today)

    def help(self) -> str:
        low, high = self.definition.min, self.definition.max
        if low and high:
            return f"Please give {low if low == high else f'{low} to {high}'} digits."
        return (
            f"Please give a number {self._limited(low, high)} digits."
            if low or high
            else "Please give the digits."
        )


class Amount(Kind):
    """A decimal, with a space and a unit after it if it is money or a quantity."""

    has_limits = True

    def __init__(self, definition: SlotDefinition) -> None:
        super().__init__(definition)
        self._is_whole = definition.type is SlotType.INTEGER
        self._type = ValueType.NUMBER if self._is_whole else ValueType(definition.type)
        self.hint = {
            SlotType.INTEGER: "a whole number",
            SlotType.NUMBER: "a number",
            SlotType.PERCENT: "a percentage",
        }.get(definition.type, "an amount")
        low, high = definition.min, definition.max
        self._units = {_unit(own) for own in (low, high) if own} - {""}
        if len(self._units) > 1:
            raise ValueError("`min` and `max` must have the same unit")
        if low and high and self.order(low, date.min) > self.order(high, date.min):
            raise ValueError("`min` is above `max`")

    def mentions(self, source: Source) -> Iterator[Mention]:
        for run, value in source.values:
            if value.type is self._type:
                unit = value.unit if value.type in (ValueType.MONEY, ValueType.QUANTITY) else None
                text = f"{value.value} {unit}" if unit else value.value
                yield Mention(run, text, is_weak=value.type is ValueType.NUMBER)
            elif value.type is ValueType.NUMBER:
                yield Mention(run, value.value, 0.85, is_weak=True)
            elif self._type is ValueType.NUMBER and value.type in (
                ValueType.DURATION,
                ValueType.QUANTITY,
            ):
                yield from self._counts(run, source)

    def is_valid(self, value: str) -> bool:
        number = _DECIMAL.fullmatch(value.partition(" ")[0])
        has_unit = self._type in (ValueType.MONEY, ValueType.QUANTITY)
        is_plain = has_unit or " " not in value
        return bool(
            number and is_plain and not (self._is_whole and number[1])
        ) and super().is_valid(value)

    def order(self, value: str, today: date) -> Any:
        if not _DECIMAL.fullmatch(number := value.partition(" ")[0]):
            raise ValueError(f"{value!r} is not a number")
        return Decimal(number)

    def is_within(self, value: str, today: date) -> bool:
        """Nothing is converted, so limits that have a unit admit no other."""
        is_comparable = not self._units or _unit(value) in ("", *self._units)
        return is_comparable and super().is_within(value, today)

    def shown(self, value: str) -> str:
        return f"{value}%" if self._type is ValueType.PERCENT else value

    def _counts(self, run: Run, source: Source) -> Iterator[Mention]:
        """The 3 of "3 nights"."""
        if run.end - run.first > 1:
            count = source.read(source.words.spelling(run.first, run.end - 1))
            if count and count.type is ValueType.NUMBER:
                yield Mention(Run(run.first, run.end - 1), count.value, 0.85, is_weak=True)


class Extracted(Kind):
    """A duration, an e-mail address, a phone number or a link, as /v1/values gives it."""

    def __init__(self, definition: SlotDefinition) -> None:
        super().__init__(definition)
        self._type = ValueType(definition.type)
        self.hint, form = {
            ValueType.DURATION: ("a length of time, such as 2 hours", r"PT?[0-9][0-9A-Z.]*"),
            ValueType.EMAIL: ("an e-mail address", r"[^@\s]+@[^@\s]+"),
            ValueType.PHONE: ("a phone number", r"[+(]?[0-9][0-9a-z ().;=-]{4,}"),
            ValueType.URL: ("a web address", r"\S+"),
        }[self._type]
        self._form = re.compile(form)

    def mentions(self, source: Source) -> Iterator[Mention]:
        found = [Mention(run, own.value) for run, own in source.values if own.type is self._type]
        yield from found
        if self._type is ValueType.PHONE and not found:
            for own in Digits(self.definition).mentions(source):
                if 7 <= len(own.value or "") <= 15:
                    yield own._replace(score=0.85, is_weak=True)

    def is_valid(self, value: str) -> bool:
        return super().is_valid(value) and bool(self._form.fullmatch(value))

    def shown(self, value: str) -> str:
        if self._type is not ValueType.DURATION:
            return value
        parts = [
            f"{count} {_UNITS.get(unit, month)}{'' if count == '1' else 's'}"
            for half, month in zip(value.partition("T")[::2], ("month", "minute"), strict=True)
            for count, unit in re.findall(r"([\d.]+)(NI|[YMWDHS])(?![A-Z])", half)
        ]
        return " ".join(parts) or value


def _unit(amount: str) -> str:
    return amount.partition(" ")[2].strip().casefold()
