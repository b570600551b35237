"""Read the cells of an Excel workbook's sheet."""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime, time
from itertools import islice
from typing import IO, Any

from syntagma.core.errors import InvalidInputError, SyntagmaError
from syntagma.formats.files.streams import too_large
from syntagma.formats.reading import Reading, listed, shown
from syntagma.formats.tables.column_names import chosen_columns, column_number
from syntagma.formats.tables.columns import required_roles
from syntagma.formats.tables.header import Line, filled_width, find_header, table_head

ZIP_MAGIC = b"PK\x03\x04"
_MAX_ROWS = 1_048_576  # Excel's own limit
_BATCH_ROWS = 256


@contextmanager
def open_sheet(
    stream: io.BufferedIOBase, reading: Reading, max_bytes: int | None
) -> Iterator[Iterator[Line]]:
    from openpyxl import load_workbook

    with tempfile.TemporaryFile() as file:  # a zip is read from its end, which gzip cannot do
        shutil.copyfileobj(stream, file)
        with _refusing_damage():
            _check_archive(file, max_bytes)
            workbook = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(workbook):
            sheet = _choose_sheet(workbook.worksheets, reading)
            reading.sheet = sheet.title
            yield _lines(sheet)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """A damaged workbook can make openpyxl raise almost anything."""
    try:
        yield
    except (SyntagmaError, MemoryError):
        raise
    except Exception as error:
        raise InvalidInputError(
            "The file is not a readable .xlsx workbook: it is damaged, truncated or something "
            "else. Save it again as .xlsx or CSV."
        ) from error


def _check_archive(file: IO[bytes], max_bytes: int | None) -> None:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if not any(m.filename.startswith("xl/") and m.filename.endswith(".xml") for m in members):
        raise InvalidInputError(
            "The file is a zip archive, but not an .xlsx workbook. Unpack it and send the file "
            "inside, or, if it is an .ods or .docx file, save it as .xlsx, CSV or plain text."
        )
    # zipfile never gives more of a member than its stated size, so the sizes can be trusted.
    if max_bytes is not None and sum(member.file_size for member in members) > max_bytes:
        raise too_large(max_bytes)


def _choose_sheet(sheets: list[Any], reading: Reading) -> Any:
    titles = [sheet.title for sheet in sheets]
    if choice := reading.options.sheet:
        index = next(iter(chosen_columns(choice, titles)), column_number(choice))
        if index is None or index >= len(sheets):
            raise InvalidInputError(
                f"There is no sheet {shown(choice)}. Set `sheet` to one of {listed(titles)}."
            )
        return sheets[index]
    heads = {sheet: head for sheet in sheets if (head := table_head(_lines(sheet), reading)[0])}
    if not heads:
        raise InvalidInputError("The workbook has no rows.")
    # A sheet of notes may have a usual name in its first cell too, but has only that column.
    fits = {}
    for sheet, head in heads.items():
        index, named = find_header(head, reading)
        is_table = filled_width(head[index][1]) > 1
        fits[sheet] = (
            named == len(required_roles(reading)),
            sheet.sheet_state == "visible",
            is_table,
        )
    best = [sheet for sheet in heads if fits[sheet] == max(fits.values())]
    if len(best) > 1:
        raise InvalidInputError(
            f"The sheets {listed(sheet.title for sheet in best)} could each hold the dataset. "
            "Set `sheet` to one of them."
        )
    if others := [sheet.title for sheet in heads if sheet is not best[0]]:
        reading.warn(
            f"Read the sheet {shown(best[0].title)}, and not {listed(others)}. "
            "To read another, set `sheet`."
        )
    return best[0]


def _lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs state a size that would cut rows off
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _refusing_damage():
            batch = list(islice(rows, _BATCH_ROWS))
        if not batch:
            return
        if batch[-1][0] > _MAX_ROWS:
            raise InvalidInputError(f"The sheet has more than {_MAX_ROWS:,} rows. Save it as CSV.")
        for number, row in batch:
            yield number, [_value(cell) for cell in row]


def _value(cell: object) -> object:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return cell.replace("_x000D_", "\r").replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(cell, int | float):
        return cell
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
