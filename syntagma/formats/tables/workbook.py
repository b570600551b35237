"""Stream the cells of an .xlsx workbook (ECMA-376).

openpyxl reads the list of sheets and the styles. Its reader of cells will not do: it keeps every
shared string, and a little of every row, in memory.
"""

import re
import struct
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime, time
from functools import lru_cache
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from syntagma.core.errors import InvalidInputError, SyntagmaError
from syntagma.formats.files.streams import too_large

MAX_ROWS = 1_048_576  # Excel's own limit

_ESCAPE = re.compile(r"_x(?!0000|[dD][89a-fA-F])([0-9a-fA-F]{4})_")
_BOUNDS = struct.Struct("<2Q")
_STRINGS_IN_MEMORY = 1 << 20


class Sheet(NamedTuple):
    title: str
    path: str  # inside the zip
    is_visible: bool


class Uncomputed(str):
    """The empty value of a formula that no spreadsheet program has worked out yet."""


class CellError(str):
    """A formula's error, such as #N/A."""


class Padded(int):
    """A number that its cell shows with leading zeros."""

    shown: str


@contextmanager
def open_workbook(file: IO[bytes], max_bytes: int | None = None) -> Iterator["Workbook"]:
    with ExitStack() as stack:
        with refusing_damage():
            _check_archive(file, max_bytes)
            texts, ends = (
                stack.enter_context(tempfile.SpooledTemporaryFile(_STRINGS_IN_MEMORY))
                for _ in range(2)
            )
            workbook = Workbook(file, _SharedStrings(texts, ends))
        with workbook.archive:
            yield workbook


@contextmanager
def refusing_damage() -> Iterator[None]:
    """A damaged workbook can make its readers raise almost anything."""
    try:
        yield
    except (SyntagmaError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):  # 22 is a bad seek
            raise
        raise InvalidInputError(
            "The file is not a readable .xlsx workbook: it is damaged, truncated or something "
            "else. Save it again as .xlsx or CSV."
        ) from error


class _SharedStrings:
    """The texts that cells refer to by number, in temporary files."""

    def __init__(self, texts: IO[bytes], ends: IO[bytes]) -> None:
        self._texts, self._ends = texts, ends
        self._ends.write(bytes(8))
        self.get = lru_cache(1024)(self._read)

    def append(self, text: str) -> None:
        self._texts.write(text.encode())
        self._ends.write(self._texts.tell().to_bytes(8, "little"))

    def _read(self, index: int) -> str:
        self._ends.seek(8 * index)
        start, end = _BOUNDS.unpack(self._ends.read(_BOUNDS.size))
        self._texts.seek(start)
        return self._texts.read(end - start).decode()


class Workbook:
    def __init__(self, file: IO[bytes], strings: _SharedStrings) -> None:
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.xml.constants import SHARED_STRINGS

        reader: Any = ExcelReader(file, read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        self.archive: zipfile.ZipFile = reader.archive
        self.sheets = [
            Sheet(sheet.name, link.target, sheet.state == "visible")
            for sheet, link in reader.parser.find_sheets()
            if link.target in reader.valid_files and "chartsheet" not in link.Type
        ]
        self.merged: dict[str, dict[int, int]] = {}  # by sheet, once all its rows have been read
        self._values = _Values(self.archive, reader.wb.epoch, strings)
        if part := reader.package.find(SHARED_STRINGS):
            for text in _Parser(self._values).read(self.archive, part.PartName[1:]):
                strings.append(text)

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
        """Every row up to the last, from 1. An empty cell is None; a formula gives its value."""
        last, parser = 0, _Parser(self._values)
        with refusing_damage():
            for number, cells in parser.read(self.archive, sheet.path):
                if number > MAX_ROWS:
                    raise InvalidInputError(
                        f"The sheet has more than {MAX_ROWS:,} rows. Save it as CSV."
                    )
                if number <= last:
                    raise ValueError("the rows are out of order")
                for skipped in range(last + 1, number):
                    yield skipped, []
                yield (last := number), cells
        self.merged[sheet.path] = parser.merged


class _Values:
    """A cell's value depends on its type, and a number's on its style too."""

    def __init__(self, archive: zipfile.ZipFile, epoch: datetime, strings: _SharedStrings) -> None:
        from openpyxl.styles.stylesheet import Stylesheet
        from openpyxl.utils import datetime as dates
        from openpyxl.xml.functions import fromstring

        self._dates, self._epoch, self._strings = dates, epoch, strings
        has_styles = "xl/styles.xml" in archive.namelist()
        tree: Any = fromstring(archive.read("xl/styles.xml") if has_styles else b"<styleSheet/>")
        styles: Any = Stylesheet.from_tree(tree)
        self._date_styles, self._duration_styles = styles.date_formats, styles.timedelta_formats
        codes = styles.custom_formats
        self._digits = {
            index: len(code)
            for index, style in enumerate(styles.cellXfs.xf)
            if re.fullmatch("0{2,}", code := codes.get(style.numFmtId) or "")
        }

    def of(self, text: str, kind: str, style: str | None) -> Any:
        match kind:
            case "s":
                return self._strings.get(int(text))
            case "n":
                return self._number(text, int(style or 0))
            case "b":
                return text.strip() in ("1", "true")
            case "e":
                return CellError(text)
            case "d":
                return _plain_date(self._dates.from_ISO8601(text))
        return _unescaped(text)

    def _number(self, text: str, style: int) -> Any:
        number = float(text) if "." in text or "e" in text.lower() else int(text)
        if style in self._date_styles:
            try:
                is_duration = style in self._duration_styles
                return _plain_date(self._dates.from_excel(number, self._epoch, is_duration))
            except (OverflowError, ValueError):
                return CellError("#VALUE!")
        if style in self._digits and isinstance(number, int):
            padded = Padded(number)
            padded.shown = f"{number:0{self._digits[style]}}"
            return padded
        return number


class _Parser:
    """Reads a sheet as numbered rows, or the shared strings as texts."""

    def __init__(self, values: _Values) -> None:
        from openpyxl.utils import column_index_from_string

        self._column_of, self._values = column_index_from_string, values
        self.merged: dict[int, int] = {}  # the lowest row of the ranges that end in each column
        self._ready: list[Any] = []
        self._number = 0
        self._cells: list[Any] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._in_sheet_data = self._in_phonetics = self._has_formula = False
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._start, self._end
        self._expat.StartDoctypeDeclHandler = self._refuse_entities

    def read(self, archive: zipfile.ZipFile, path: str) -> Iterator[Any]:
        with archive.open(path) as stream:
            while block := stream.read(1 << 15):
                self._expat.Parse(block)
                ready, self._ready = self._ready, []
                yield from ready
        self._expat.Parse(b"", True)
        yield from self._ready

    def _refuse_entities(self, *_: object) -> None:
        raise ValueError("a workbook has no document type")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        match name.rpartition(":")[2]:
            case "c" | "si":
                self._cell, self._text, self._has_formula = attributes, [], False
            case "is":
                self._text = []  # some programs also write the text in <v>
            case "v" | "t" if not self._in_phonetics:
                self._expat.CharacterDataHandler = self._text.append
            case "row" if self._in_sheet_data:
                self._number = int(float(attributes.get("r", self._number + 1)))
                self._cells = []
            case "mergeCell" if end := re.search(r":([A-Z]+)([0-9]+)$", attributes.get("ref", "")):
                column = self._column_of(end[1])
                self.merged[column] = max(self.merged.get(column, 0), int(end[2]))
            case "f":
                self._has_formula = True
            case "rPh":
                self._in_phonetics = True
            case "sheetData":
                self._in_sheet_data = True

    def _end(self, name: str) -> None:
        match name.rpartition(":")[2]:
            case "v" | "t":
                self._expat.CharacterDataHandler = None
            case "c" if self._in_sheet_data:
                self._add_cell()
            case "row" if self._in_sheet_data:
                self._ready.append((self._number, self._cells))
            case "si":
                self._ready.append(_unescaped("".join(self._text)))
            case "rPh":
                self._in_phonetics = False
            case "sheetData":
                self._in_sheet_data = False

    def _add_cell(self) -> None:
        cell, cells, text = self._cell, self._cells, "".join(self._text)
        column = self._column_of(cell["r"].rstrip("0123456789")) if "r" in cell else len(cells) + 1
        cells += [None] * (column - len(cells))
        if text:
            cells[column - 1] = self._values.of(text, cell.get("t", "n"), cell.get("s"))
        elif self._has_formula:
            cells[column - 1] = "" if cell.get("t") == "str" else Uncomputed()


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _plain_date(value: Any) -> Any:
    return value.date() if isinstance(value, datetime) and value.time() == time() else value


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
