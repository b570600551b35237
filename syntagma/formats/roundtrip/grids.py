"""Find the table in a CSV file or a sheet, among titles, totals and blank rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.decoding import open_text
from syntagma.formats.options import Format
from syntagma.formats.reading import Reading
from syntagma.formats.roundtrip.inputs import Wanted
from syntagma.formats.roundtrip.table import SAMPLE_ROWS, Role, Row, Table, padded
from syntagma.formats.roundtrip.values import cell_text
from syntagma.formats.tables.cells import is_blank
from syntagma.formats.tables.column_names import chosen_columns
from syntagma.formats.tables.columns import check_width
from syntagma.formats.tables.delimited import Dialect, QuoteError, sniff_dialect, split_lines
from syntagma.formats.tables.header import TOTAL, filled_width, find_header, table_head
from syntagma.formats.tables.spreadsheet import choose_sheet
from syntagma.formats.tables.workbook import Workbook

Rows = Callable[[], Iterator[Row]]

_COMMA_OF_CELLS = re.compile(r"(?m),(?! |[0-9]{3}\b)|, *[0-9.]+$|^[0-9]+,")


def delimited_table(path: Path, head: str, wanted: Wanted, reading: Reading) -> Table:
    tabs = {line.count("\t") for line in head.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS] if line}
    if len(wanted.fields) > 1 and tabs == {len(wanted.fields) - 1}:
        reading.settle(delimiter=reading.options.delimiter or "\t")  # its commas are prose
    dialect = sniff_dialect(head, reading)
    is_described = wanted.choices or reading.options.delimiter or len(wanted.fields) > 1
    # In a bare list of texts, commas come at random, or are those of prose.
    is_list = dialect.regularity < 0.5 or not _COMMA_OF_CELLS.search(head)
    if dialect.delimiter == "," and is_list and not (is_described or dialect.named_roles):
        dialect = replace(dialect, delimiter="")
    reading.delimiter = dialect.delimiter or None
    if dialect.delimiter:
        reading.format = Format.TSV if dialect.delimiter == "\t" else Format.CSV

    def rows() -> Iterator[Row]:
        with open_text(path, encoding=reading.options.encoding) as text:
            unreported = Reading(reading.kind, reading.options)
            is_first = reading.encoding is None
            yield from _split_rows(iter(text), dialect, reading if is_first else unreported)
            for warning in text.warnings if is_first else ():
                reading.warn(warning)
            reading.encoding = text.encoding

    table = _table(rows, wanted, reading, len)
    table.dialect = dialect
    return table


def sheet_table(workbook: Workbook, wanted: Wanted, reading: Reading) -> Table:
    sheet = choose_sheet(workbook, reading)

    def rows() -> Iterator[Row]:
        return (Row(number, cells) for number, cells in workbook.rows(sheet))

    table = _table(rows, wanted, reading, _occupied_width)
    table.sheet = sheet
    # A new cell under a merged range would not be seen.
    merged, first = workbook.merged[sheet.path], table.header_place or 0
    width = max((column for column, row in merged.items() if row >= first), default=0)
    table.names += [""] * (width - len(table.names))
    return table


def _split_rows(
    lines: Iterator[tuple[int, str]], dialect: Dialect, reading: Reading
) -> Iterator[Row]:
    """A line whose quotes are wrong is one bad row, and the next line starts the next row."""
    again: Iterator[tuple[int, str]] = iter(())
    while True:
        try:
            for number, cells in split_lines(chain(again, lines), dialect, reading):
                yield Row(number, cells)
        except QuoteError as error:
            (number, line), *taken = error.lines
            again = iter([*taken, *again])
            yield Row(number, line.split(dialect.delimiter or "\0"), fault=error.cause, source=line)
        else:
            return


def _occupied_width(cells: Sequence[Any]) -> int:
    """A cell with a formula is in use even if it shows nothing. One with only a style is free."""
    width = len(cells)
    while width and cells[width - 1] is None:
        width -= 1
    return width


def _table(
    read: Rows, wanted: Wanted, reading: Reading, width_of: Callable[[Sequence[Any]], int]
) -> Table:
    place, names = _header(read, wanted, reading)
    first = place or reading.options.header_line or 0
    is_strict = place is not None and not reading.sheet

    def rows() -> Iterator[Row]:
        for row in read():
            role = _role(row, first, place, names)
            if role is not Role.DATA:
                yield row._replace(role=role)
            elif is_strict and not row.fault and filled_width(row.cells) > len(names):
                yield row._replace(fault=_too_wide(row, len(names)))
            else:
                yield row

    table = Table([], rows, 0, reading, header_place=place)
    width = 0
    for row in rows():
        if row.role not in (Role.TITLE, Role.BLANK) or reading.sheet:
            width = max(width, width_of(row.cells))
            check_width(row.place, width, reading)
        if row.role is Role.DATA:
            table.count += 1
            if len(table.sample) < SAMPLE_ROWS and not row.fault:
                table.sample.append(row.cells)
    table.names = [name or "" for name in padded(names, width)]
    return table


def _header(read: Rows, wanted: Wanted, reading: Reading) -> tuple[int | None, list[str]]:
    """The line that names the columns, if there is one, and the names."""
    options = reading.options
    lines = ((int(row.place), list(map(cell_text, row.cells))) for row in read())
    head, _ = table_head(lines, reading)
    if options.header_line and (not head or head[0][0] != options.header_line):
        raise InvalidInputError(f"--header-line is {options.header_line}, but no row starts there.")
    if not head:
        raise InvalidInputError("The file has no rows.")
    if options.header is False:
        return None, []
    index, _ = find_header(head, reading)
    number, cells = head[index]
    names = [cell.strip() for cell in cells]
    below = [row for _, row in head[index + 1 :]]
    if options.header or options.header_line or wanted.is_header(names, below):
        if index:
            reading.warn(
                f"What stands above {reading.where(number)} was not analysed. "
                "If the table starts elsewhere, set --header-line."
            )
        is_named = any(wanted.named_by(names, field) for field in wanted.fields)
        is_chosen = any(chosen_columns(choice, names) for choice in wanted.choices)
        if not (options.header or options.header_line or is_named or is_chosen):
            reading.warn(
                f"Took {reading.where(number)} as the header. If it is a row, set --no-header."
            )
        return number, names
    reading.warn(
        f"The table has no header, so {reading.where(head[0][0])} was read as a row. "
        "If it names the columns, set --header."
    )
    return None, []


def _role(row: Row, first: int, header: int | None, names: list[str]) -> Role:
    cells = row.cells
    if not filled_width(cells):
        return Role.BLANK
    if int(row.place) < first:
        return Role.TITLE
    start = cell_text(cells[0]).strip()
    if row.place == header:
        return Role.HEADER
    if filled_width(names) > 1 and start == names[0]:
        written = [cell_text(cell).strip() for cell in cells[: filled_width(cells)]]
        if written == names[: filled_width(names)]:
            return Role.HEADER
    if len(start) < 16 and TOTAL.fullmatch(start) and _has_only_figures(padded(cells, len(names))):
        return Role.TOTAL
    return Role.DATA


def _has_only_figures(cells: Sequence[Any]) -> bool:
    has_words = any(map(str.isalpha, "".join(map(cell_text, cells[1:]))))
    return any(map(is_blank, cells)) and not has_words


def _too_wide(row: Row, width: int) -> str:
    return (
        f"the row has {filled_width(row.cells)} cells, but the table has {width} columns. "
        "Put quotes around a text that holds the delimiter."
    )
