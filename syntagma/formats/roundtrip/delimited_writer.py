"""Write CSV and TSV. A copy keeps each row's own characters, and adds the new cells after them."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from syntagma.formats.files.decoding import open_bytes
from syntagma.formats.options import Format
from syntagma.formats.roundtrip.table import Extended, Role, Row, Table, padded
from syntagma.formats.roundtrip.values import cell_text, encoded
from syntagma.formats.roundtrip.writer import WriteOptions, Writer
from syntagma.formats.tables.cells import is_number

_BYTE_ORDER_MARK = "\ufeff"
_FORMULA = re.compile(r"\s*[=+\-@]\s*\S")
_DECIMAL_COMMA = re.compile(r"\s*-?[0-9]+,([0-9]{1,2}|[0-9]{4,})\s*")


class DelimitedWriter(Writer):
    def __init__(self, table: Table, options: WriteOptions) -> None:
        super().__init__(table, options)
        own = table.dialect if self.is_copy and table.dialect and table.dialect.delimiter else None
        self._keeps_lines = own is not None
        self._delimiter = own.delimiter if own else "\t" if options.format is Format.TSV else ","
        self._quoting = own.quoting if own else True
        self._special = re.compile(rf'["\r\n{re.escape(self._delimiter)}]')
        cells = (cell for row in table.sample for cell in row) if own else ()
        mark = options.decimal_mark
        self._decimal_comma = mark == "comma" or (
            mark is None and self._delimiter != "," and any(map(_DECIMAL_COMMA.fullmatch, cells))
        )

    def write(self, extended: Extended, file: IO[bytes]) -> None:
        if self.is_copy:
            self._copy(extended, file)
            return
        if self.table.sheet:
            file.write(encoded(_BYTE_ORDER_MARK))  # without it, Excel does not expect UTF-8
        for row, added in extended.grid():
            file.write(encoded(self._own_cells(row) + self._new_cells(row, added) + "\r\n"))

    def _copy(self, extended: Extended, file: IO[bytes]) -> None:
        reading = self.table.reading
        assert self.table.path
        assert reading.encoding
        with open_bytes(self.table.path) as stream:
            lines = io.TextIOWrapper(stream, reading.encoding, newline="")
            for place, text in self._copied_rows(extended, lines):
                try:
                    file.write(text.encode(reading.encoding))
                except UnicodeEncodeError:
                    what = f"Rows with characters that {reading.encoding} lacks, written as escapes"
                    reading.tally(what, place)
                    file.write(text.encode(reading.encoding, "backslashreplace"))

    def _copied_rows(self, extended: Extended, lines: Iterator[str]) -> Iterator[tuple[int, str]]:
        number = 1
        for row, added in extended.rows():
            before = "".join(islice(lines, int(row.place) - number))  # Excel's `sep=` line
            count = 1 + sum(cell.count("\n") for cell in row.cells)
            number = int(row.place) + count
            written = "".join(islice(lines, count))
            body = written.rstrip("\r\n")
            end = written[len(body) :]
            if added and (row.source or not self._keeps_lines):  # its quotes must be put right
                body = _BYTE_ORDER_MARK * body.startswith(_BYTE_ORDER_MARK) + self._own_cells(row)
            elif added:
                body += self._delimiter * (len(self.table.names) - len(row.cells))
            elif len(row.cells) == len(self.table.names) > 1:
                body += self._delimiter * len(extended.names)
            yield int(row.place), before + body + self._new_cells(row, added) + end

    def _own_cells(self, row: Row) -> str:
        is_whole = row.role in (Role.HEADER, Role.DATA, Role.TOTAL)
        cells = padded(row.cells, len(self.table.names)) if is_whole else row.cells
        # What was already in a CSV file is no more a formula than it was before.
        guards = self.table.dialect is None
        return self._delimiter.join(self._cell(row, cell, guards) for cell in cells)

    def _new_cells(self, row: Row, added: list[Any]) -> str:
        return "".join([self._delimiter + self._cell(row, cell, True) for cell in added])

    def _cell(self, row: Row, value: Any, guards: bool) -> str:
        text = cell_text(value)
        if isinstance(value, float) and self._decimal_comma:
            text = text.replace(".", ",")
        elif guards and self.options.escape_formulas and _is_like_formula(value, text):
            text = "'" + text
            what = "Texts that a spreadsheet would run as formulas, which got ' in front"
            self.table.reading.tally(what, row.place)
        if not self._special.search(text):
            return text
        if self._quoting:
            return '"' + text.replace('"', '""') + '"'
        return re.sub(rf"[\r\n{re.escape(self._delimiter)}]", " ", text)


def _is_like_formula(value: Any, text: str) -> bool:
    return isinstance(value, str | bytes) and bool(_FORMULA.match(text)) and not is_number(text)
