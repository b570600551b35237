"""Cells as a sheet's XML. Text is always marked as text, so that none becomes a formula."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from xml.sax.saxutils import escape

from syntagma.formats.roundtrip.values import cell_text
from syntagma.formats.tables.workbook import Padded

MAX_CELL_UNITS = 32_767  # of UTF-16
DATE_FORMATS = {
    date: "yyyy-mm-dd",
    datetime: "yyyy-mm-dd hh:mm:ss",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}

_MAX_DIGITS = 15
# What XML cannot hold, and an underscore that would be read as the start of an escape.
_UNWRITABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


class SheetCells:
    def __init__(self, prefix: str = "", date_styles: Mapping[type, int] = {}) -> None:
        from openpyxl.utils import get_column_letter
        from openpyxl.utils.datetime import to_excel

        self._letter = get_column_letter
        self._serial: Callable[[Any], float] = to_excel
        self._prefix = prefix  # of the XML namespace, with its colon
        self._date_styles = date_styles

    def xml(self, number: int, first: int, values: list[Any], style: str | None = None) -> str:
        """The cells of row `number`, from the column `first` on. Both count from 1."""
        return "".join(
            [
                self._cell(f'r="{self._letter(column)}{number}"', value, style)
                for column, value in enumerate(values, first)
                if value is not None and value != ""
            ]
        )

    def _cell(self, attributes: str, value: Any, style: str | None) -> str:
        x = self._prefix
        if isinstance(value, bool):
            return f'<{x}c {attributes} t="b"><{x}v>{value:d}</{x}v></{x}c>'
        if _is_exact_number(value):
            return f"<{x}c {attributes}><{x}v>{value}</{x}v></{x}c>"
        if type(value) in self._date_styles and _is_sheet_date(value):
            serial, style = self._serial(value), str(self._date_styles[type(value)])
            return f'<{x}c {attributes} s="{style}"><{x}v>{serial}</{x}v></{x}c>'
        attributes += f' s="{style}"' if style else ""
        text = f'<{x}t xml:space="preserve">{xml_text(cell_text(value))}</{x}t>'
        return f'<{x}c {attributes} t="inlineStr"><{x}is>{text}</{x}is></{x}c>'


def xml_text(text: str) -> str:
    written = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return escape(written, {"\r": "&#13;", '"': "&quot;"})


def is_too_long(value: Any) -> bool:
    text = value if isinstance(value, str) else cell_text(value)
    return len(text) * 2 > MAX_CELL_UNITS and len(_units(text)) > 2 * MAX_CELL_UNITS


def cut_to_fit(value: Any) -> str:
    return _units(cell_text(value))[: 2 * MAX_CELL_UNITS - 2].decode("utf-16-le", "ignore") + "…"


def _units(text: str) -> bytes:
    return text.encode("utf-16-le", "surrogatepass")


def _is_exact_number(value: Any) -> bool:
    """A spreadsheet would round a long id to 15 digits."""
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, Decimal):
        return value.is_finite() and len(value.normalize().as_tuple().digits) <= _MAX_DIGITS
    return isinstance(value, int) and not isinstance(value, Padded) and abs(value) < 10**_MAX_DIGITS


def _is_sheet_date(value: Any) -> bool:
    """A spreadsheet has no time zones, and no days before 1900."""
    if isinstance(value, timedelta):
        return value >= timedelta()
    return getattr(value, "tzinfo", None) is None and getattr(value, "year", 1900) >= 1900
