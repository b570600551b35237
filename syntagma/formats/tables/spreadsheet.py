"""Find the sheet of an Excel workbook that holds a table, and read its cells as a CSV file's."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.streams import seekable
from syntagma.formats.reading import Reading, listed, shown
from syntagma.formats.tables.column_names import chosen_columns, column_number
from syntagma.formats.tables.columns import required_roles
from syntagma.formats.tables.header import Line, filled_width, find_header, table_head
from syntagma.formats.tables.workbook import Padded, Sheet, Workbook, open_workbook

ZIP_MAGIC = b"PK\x03\x04"


@contextmanager
def open_sheet(
    stream: io.BufferedIOBase, reading: Reading, max_bytes: int | None
) -> Iterator[Iterator[Line]]:
    with seekable(stream) as file, open_workbook(file, max_bytes) as workbook:
        yield _lines(workbook, choose_sheet(workbook, reading))


def choose_sheet(workbook: Workbook, reading: Reading) -> Sheet:
    sheet = _likeliest_sheet(workbook, reading)
    reading.sheet = sheet.title
    return sheet


def _likeliest_sheet(workbook: Workbook, reading: Reading) -> Sheet:
    sheets = workbook.sheets
    titles = [sheet.title for sheet in sheets]
    if choice := reading.options.sheet:
        index = next(iter(chosen_columns(choice, titles)), column_number(choice))
        if index is None or index >= len(sheets):
            raise InvalidInputError(
                f"There is no sheet {shown(choice)}. Set `sheet` to one of {listed(titles)}."
            )
        return sheets[index]
    heads = {
        sheet: head for sheet in sheets if (head := table_head(_lines(workbook, sheet), reading)[0])
    }
    if not heads:
        raise InvalidInputError("The workbook has no rows.")
    # A sheet of notes may have a usual name in its first cell too, but has only that column.
    fits = {}
    for sheet, head in heads.items():
        index, named = find_header(head, reading)
        is_table = filled_width(head[index][1]) > 1
        fits[sheet] = (
            named == len(required_roles(reading)),
            sheet.is_visible,
            is_table,
        )
    best = [sheet for sheet in heads if fits[sheet] == max(fits.values())]
    if len(best) > 1:
        raise InvalidInputError(
            f"The sheets {listed(sheet.title for sheet in best)} could each hold the rows. "
            "Set `sheet` to one of them."
        )
    if others := [sheet.title for sheet in heads if sheet is not best[0]]:
        reading.warn(
            f"Read the sheet {shown(best[0].title)}, and not {listed(others)}. "
            "To read another, set `sheet`."
        )
    return best[0]


def _lines(workbook: Workbook, sheet: Sheet) -> Iterator[Line]:
    return ((number, list(map(_value, cells))) for number, cells in workbook.rows(sheet))


def _value(cell: object) -> object:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return cell.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(cell, int | float):
        return int(cell) if isinstance(cell, Padded) else cell
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
