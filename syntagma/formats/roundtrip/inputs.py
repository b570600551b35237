"""Choose the columns that an operation reads, and take its input from each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.formats.options import Format
from syntagma.formats.reading import RowError, listed, shown
from syntagma.formats.roundtrip.table import Row, Table
from syntagma.formats.roundtrip.values import cell_text
from syntagma.formats.tables.cells import is_blank, is_number, to_text
from syntagma.formats.tables.column_names import (
    chosen_columns,
    column_number,
    is_row_number,
    usual_columns,
)
from syntagma.formats.tables.nested import path_advice, value_at
from syntagma.formats.tables.workbook import CellError, Uncomputed

_PROSE_WORDS = 3  # in an average cell


@dataclass(frozen=True)
class Wanted:
    """The fields of an operation's input, and the columns that the user named for them."""

    fields: Sequence[str] = ("text",)
    choices: Sequence[str] = ()
    optional: int = 0  # how many of the last fields may be left out

    def named_by(self, names: Sequence[str], field: str) -> list[int]:
        has_usual_names = field == "text" or tuple(self.fields) == ("a", "b")
        usual = usual_columns(field, names, DatasetKind.TEXT) if has_usual_names else []
        return chosen_columns(field, names) or usual

    def is_header(self, names: Sequence[str], below: Sequence[Sequence[Any]]) -> bool:
        """Whether a table's first row names its columns."""
        if any(column_number(choice) is None for choice in self.choices):
            return True
        if all(self.named_by(names, field) for field in self.fields[:2]):
            return True
        if len(names) == len(self.fields):  # every cell is an input, so only its length can tell
            words = [len(cell_text(cell).split()) for row in below for cell in row]
            are_words = all(re.fullmatch(r"\w+", name) for name in names)
            return bool(words) and are_words and sum(words) >= _PROSE_WORDS * len(words)
        for at, name in enumerate(names):
            column = [cell_text(row[at]).strip() for row in below if at < len(row)]
            if name and (name in column or (is_number(name) and any(map(is_number, column)))):
                return False
        return True


class Inputs:
    def __init__(self, table: Table, wanted: Wanted) -> None:
        self._table = table
        self._keys = table.keys
        self._columns = self._choose(wanted)  # each with the path to a field inside it, or ""
        self.titles = [".".join(filter(None, (self._keys[at], path))) for at, path in self._columns]

    def of(self, row: Row) -> list[str]:
        """Raises RowError for a row that cannot be analysed."""
        if row.fault:
            raise RowError(row.fault)
        return [self._text(row, at, path) for at, path in self._columns]

    def _text(self, row: Row, at: int, path: str) -> str:
        value = row.cells[at] if at < len(row.cells) else None
        value = value_at(value, path) if path else value
        if isinstance(value, Uncomputed):
            raise RowError(
                "the text is a formula without a saved value. "
                "Open the workbook in a spreadsheet program, and save it."
            )
        if isinstance(value, CellError):
            raise RowError(f"the text is the spreadsheet error {value}. Mend its formula.")
        if value is None and self._table.reading.format is Format.XLSX:
            return ""
        is_odd = value is None or isinstance(value, list | dict)
        return to_text(value if is_odd else cell_text(value), "text")

    def _choose(self, wanted: Wanted) -> list[tuple[int, str]]:
        fields, least = wanted.fields, len(wanted.fields) - wanted.optional
        if wanted.choices:
            if not least <= len(wanted.choices) <= len(fields):
                raise InvalidInputError(
                    f"Give --column once for each of {listed(fields)}, in that order; "
                    f"it was given {len(wanted.choices)} time{'s' * (len(wanted.choices) > 1)}."
                )
            return list(map(self._chosen, wanted.choices))
        if len(fields) == 1:
            return [(self._text_column(wanted), "")]
        names = self._table.names
        named = [wanted.named_by(names, field) for field in fields]
        found = [own[0] for own in named[: next((n for n, o in enumerate(named) if not o), None)]]
        if len(set(found)) < least or any(len(own) > 1 for own in named):
            found = list(range(len(names))) if len(names) == len(fields) else self._textual()
        if not least <= len(found) <= len(fields):
            raise self._unclear(f"Give --column for each of {listed(fields)}, in that order.")
        return [(at, "") for at in found]

    def _chosen(self, choice: str) -> tuple[int, str]:
        names, number = self._table.names, column_number(choice)
        found = chosen_columns(choice, names)
        if len(found) == 1:
            return found[0], ""
        if not found and number is not None and number < len(names):
            return number, ""
        for at, name in enumerate(names):
            path = choice[len(name) :].replace("[", ".").replace("]", "")
            values = self._values(at) if choice.startswith(name) and path.startswith(".") else []
            if any(value_at(value, path[1:]) is not None for value in values):
                return at, path[1:]
        fault = "several columns have that name" if found else "there is no such column"
        raise self._unclear(f"--column is {shown(choice)}, but {fault}.")

    def _text_column(self, wanted: Wanted) -> int:
        names, textual = self._table.names, self._textual()
        if len(names) == 1 and not any(isinstance(own, dict) for own in self._values(0)):
            return 0
        # "Review" may be the name of a column of ratings.
        possible = [name if self._may_be_text(at) else "" for at, name in enumerate(names)]
        prose = [at for at in textual if self._is_prose(at)]
        named = wanted.named_by(possible, "text")
        found = named or (prose if len(textual) > 1 else textual)
        if len(found) == 1:
            return found[0]
        rivals = f"{listed(self._keys[at] for at in found)} could each be the text"
        raise self._unclear(f"{rivals if found else 'No column is clearly the text'}.")

    def _values(self, at: int) -> list[Any]:
        return [row[at] for row in self._table.sample if at < len(row) and not is_blank(row[at])]

    def _textual(self) -> list[int]:
        return [
            at
            for at, name in enumerate(self._table.names)
            if not (name and is_row_number(name))
            and any(isinstance(v, str) and any(map(str.isalpha, v)) for v in self._values(at))
        ]

    def _may_be_text(self, at: int) -> bool:
        values = self._values(at)
        return not values or any(isinstance(v, str | bytes) and not is_number(v) for v in values)

    def _is_prose(self, at: int) -> bool:
        values = self._values(at)
        return sum(len(str(value).split()) for value in values) >= _PROSE_WORDS * len(values)

    def _unclear(self, fault: str) -> InvalidInputError:
        records = (dict(zip(self._keys, row, strict=False)) for row in self._table.sample[:5])
        return InvalidInputError(
            f"{fault} The columns are {listed(self._keys, 30)}. "
            f"Set --column to a name, or to a number from 1.{path_advice(records)}"
            + (" To analyse whole lines, set --format text." if self._table.dialect else "")
        )
