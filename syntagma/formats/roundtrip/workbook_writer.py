"""Write .xlsx: the user's own workbook with columns added, or a new one."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from syntagma.core.errors import TooLargeError
from syntagma.formats.roundtrip.opening import unpacked
from syntagma.formats.roundtrip.sheet_cells import (
    DATE_FORMATS,
    MAX_CELL_UNITS,
    SheetCells,
    cut_to_fit,
    is_too_long,
)
from syntagma.formats.roundtrip.sheet_editing import SheetEditor, column_widths, copy_with
from syntagma.formats.roundtrip.table import Extended, Role, Row, Table, padded
from syntagma.formats.roundtrip.writer import WriteOptions, Writer
from syntagma.formats.tables.cells import is_blank, plain_number
from syntagma.formats.tables.columns import MAX_COLUMNS
from syntagma.formats.tables.workbook import MAX_ROWS

_NEW_SHEET = "xl/worksheets/sheet1.xml"
_OTHER_FORMATS = "Choose CSV, JSON Lines or Parquet for the output."
_DECIMALS = re.compile(r"\s*-?[0-9]+(?:[.,]([0-9]+))?\s*")


class WorkbookWriter(Writer):
    def __init__(self, table: Table, options: WriteOptions) -> None:
        super().__init__(table, options)
        self._height = 0
        self._numeric: set[int] = set()
        self._mark = options.decimal_mark or table.reading.decimal_mark
        if not self.is_copy:
            self._survey()

    def write(self, extended: Extended, file: IO[bytes]) -> None:
        table = self.table
        if len(table.names) + len(extended.names) > MAX_COLUMNS:
            raise TooLargeError(f"A sheet holds {MAX_COLUMNS:,} columns. {_OTHER_FORMATS}")
        if not self.is_copy:
            self._write_new(extended, file)
            return
        assert table.path
        assert table.sheet
        editor = SheetEditor(len(table.names), extended.names, table.header_place)
        cells = (
            (int(row.place), self._fitted(extended, row, added))
            for row, added in extended.rows()
            if added
        )
        with (
            unpacked(table.path) as source,
            zipfile.ZipFile(source) as archive,
            archive.open(table.sheet.path) as sheet,
        ):
            parts = {table.sheet.path: editor.sheet(sheet, cells)}
            copy_with(archive, file, {**parts, **editor.tables(archive, table.sheet.path)})

    def _survey(self) -> None:
        """Refuse what a sheet cannot hold, and find the columns of a CSV file that are numbers."""
        table = self.table
        self._height = int(table.header_place is None)
        _check_height(table.count + 1)
        columns = {at: _Numbers(self._mark) for at in range(len(table.names)) if table.dialect}
        for row in table.rows():
            self._height += 1
            if any(map(is_too_long, row.cells)):
                raise TooLargeError(
                    f"At {table.reading.where(row.place)}: a cell has more than the "
                    f"{MAX_CELL_UNITS:,} characters that a sheet's cells hold. {_OTHER_FORMATS}"
                )
            if row.role is Role.DATA and not row.fault:
                for at in [at for at in columns if at < len(row.cells)]:
                    if not columns[at].admits(row.cells[at]):
                        del columns[at]
        _check_height(self._height)
        self._numeric = set(columns)

    def _write_new(self, extended: Extended, file: IO[bytes]) -> None:
        from openpyxl import Workbook
        from openpyxl.styles import Font
        from openpyxl.utils import get_column_letter

        # openpyxl makes every part, with a cell in each style. The rows then take their place.
        book = Workbook()
        sheet = book.worksheets[0]
        examples = {kind: sheet.cell(1, at) for at, kind in enumerate(DATE_FORMATS, 1)}
        for kind, cell in examples.items():
            cell.number_format = DATE_FORMATS[kind]
        sheet.cell(2, 1).font = Font(name="Calibri", size=11, bold=True)
        cells = SheetCells("", {kind: cell.style_id for kind, cell in examples.items()})
        bold = str(sheet.cell(2, 1).style_id)
        book.save(empty := io.BytesIO())
        names = [*self.table.names, *extended.names]
        with zipfile.ZipFile(empty) as archive:
            head, _, tail = re.split("</?sheetData>", archive.read(_NEW_SHEET).decode())
            size = f'<dimension ref="A1:{get_column_letter(len(names))}{self._height}"'
            head = re.sub('<dimension ref="[^"]*"', size, head)

            def pieces() -> Iterator[str]:
                yield f"{head}<cols>{column_widths(1, names)}</cols><sheetData>"
                for number, (row, added) in enumerate(extended.grid(), 1):
                    values = self._typed(row) + self._fitted(extended, row, added)
                    style = bold if row.role is Role.HEADER else None
                    yield f'<row r="{number}">{cells.xml(number, 1, values, style)}</row>'
                yield f"</sheetData>{tail}"

            copy_with(archive, file, {_NEW_SHEET: map(str.encode, pieces())})

    def _typed(self, row: Row) -> list[Any]:
        if row.role in (Role.TITLE, Role.BLANK):
            return list(row.cells)
        cells = padded(row.cells, len(self.table.names))
        if row.role is not Role.HEADER and not row.fault:
            for at in self._numeric:
                cells[at] = cells[at] and plain_number(cells[at].strip(), self._mark)
        return cells

    def _fitted(self, extended: Extended, row: Row, added: list[Any]) -> list[Any]:
        for at, value in enumerate(added):
            if isinstance(value, str | list | dict) and is_too_long(value):
                added[at] = cut_to_fit(value)
                note = f"{extended.names[at]} was cut to the length that a cell holds."
                self.table.reading.tally("Results that were cut", row.place, _OTHER_FORMATS)
                if extended.notes is not None and at < extended.notes:
                    added[extended.notes] = f"{note} {added[extended.notes] or ''}".strip()
        return added


class _Numbers:
    """Whether a column of text can become numbers, with nothing lost. 007 and 1.10 may be codes."""

    def __init__(self, decimal_mark: str | None) -> None:
        self._mark = decimal_mark
        self._lengths: set[int] = set()
        self._has_final_zero = False

    def admits(self, cell: str) -> bool:
        if is_blank(cell):
            return True
        found = _DECIMALS.fullmatch(cell)
        if not found or isinstance(plain_number(cell.strip(), self._mark), str):
            return False
        if decimals := found[1]:
            self._lengths.add(len(decimals))
            self._has_final_zero |= len(decimals) > 1 and decimals.endswith("0")
        may_be_thousands = self._mark == "comma" and "." in cell and len(decimals) == 3
        return not may_be_thousands and not (self._has_final_zero and len(self._lengths) > 1)


def _check_height(rows: int) -> None:
    if rows > MAX_ROWS:
        raise TooLargeError(
            f"The table has {rows:,} rows, and a sheet holds {MAX_ROWS:,}. {_OTHER_FORMATS}"
        )
