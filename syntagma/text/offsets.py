"""Offsets in the unit that the caller's language indexes strings by."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.arrays import Ints, code_points
from syntagma.core.operation import Options
from syntagma.numeric.ragged import starts_of


class Span(TypedDict):
    start: int
    end: int


class TextSpan(Span):
    text: str


class OffsetUnit(StrEnum):
    CODEPOINT = "codepoint"
    UTF16 = "utf16"
    UTF8 = "utf8"


class Offsets:
    """Converts code point positions in one text."""

    def __init__(self, text: str, unit: OffsetUnit) -> None:
        self._text = text
        self._table: Ints | None = None
        if unit is not OffsetUnit.CODEPOINT and not text.isascii():
            steps = (0x10000,) if unit is OffsetUnit.UTF16 else (0x80, 0x800, 0x10000)
            widths = 1 + np.searchsorted(steps, code_points(text), side="right")
            self._table = starts_of(widths)

    def one(self, position: int) -> int:
        return int(position if self._table is None else self._table[position])

    def code_point(self, offset: int) -> int | None:
        """The inverse of `one`. None if the offset is past the text, or inside a character."""
        if self._table is None:
            return offset if offset <= len(self._text) else None
        if offset > int(self._table[-1]):
            return None
        position = int(self._table.searchsorted(offset))
        return position if self._table[position] == offset else None

    def span(self, start: int, end: int) -> TextSpan:
        return {"text": self._text[start:end], "start": self.one(start), "end": self.one(end)}

    def many(self, positions: Ints | Sequence[int]) -> list[int]:
        indexes = positions if isinstance(positions, np.ndarray) else np.array(positions, np.int64)
        converted: list[int] = (indexes if self._table is None else self._table[indexes]).tolist()
        return converted


class SpanOptions(Options):
    offset_unit: OffsetUnit = Field(
        OffsetUnit.CODEPOINT, description="What `start` and `end` count."
    )
