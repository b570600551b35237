"""Open a file as a table, with every row and column as it is."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.formats.detection import binary_format, detect_format
from syntagma.formats.files.decoding import TextFile, open_bytes, open_text
from syntagma.formats.files.streams import seekable
from syntagma.formats.options import Format, ReadOptions
from syntagma.formats.reading import Reading, RowError, shown
from syntagma.formats.roundtrip.grids import delimited_table, sheet_table
from syntagma.formats.roundtrip.inputs import Wanted
from syntagma.formats.roundtrip.table import SAMPLE_ROWS, Role, Row, Table
from syntagma.formats.roundtrip.values import json_text
from syntagma.formats.tables.columns import check_width
from syntagma.formats.tables.json_values import json_items, json_line
from syntagma.formats.tables.parquet import batches_of, open_parquet, rows_of
from syntagma.formats.tables.workbook import open_workbook

TABLES = (Format.CSV, Format.TSV, Format.XLSX, Format.JSON, Format.JSONL, Format.PARQUET)

_UNREAD = "unread"  # the column for a line or a value that is no object


def table_format(path: Path, filename: str, wanted: Wanted, options: ReadOptions) -> Format:
    """One of TABLES, or `text` for a file that is only lines."""
    if options.format:
        return options.format
    with open_bytes(path) as stream:
        if found := binary_format(stream.peek(5)):
            return found
        head = TextFile(stream, options.encoding).head()
    reading = _reading(wanted, options)
    if options.header is False:  # the user has said that it is a table
        reading.settle(header=True)
    named = re.search(r"\.(csv|tsv)(\.gz)?$", filename.lower())
    try:
        found = detect_format(head, filename, reading)
    except InvalidInputError:  # markup, which is no table but may be read line by line
        if named:
            raise
        return Format.TEXT
    if not head.strip():
        return Format.TEXT
    if found in TABLES:
        return found
    return Format(named[1]) if named else Format.TEXT


@contextmanager
def open_table(
    path: Path, file_format: Format, wanted: Wanted, options: ReadOptions
) -> Iterator[Table]:
    """Reads the file through once, so that a fault of the whole is found before any work."""
    reading = _reading(wanted, options)
    reading.format = file_format
    with ExitStack() as stack:
        match file_format:
            case Format.XLSX:
                workbook = stack.enter_context(open_workbook(stack.enter_context(unpacked(path))))
                table = sheet_table(workbook, wanted, reading)
            case Format.PARQUET:
                table = _parquet_table(stack.enter_context(unpacked(path)), reading)
            case Format.JSON | Format.JSONL:
                table = _json_table(path, reading)
            case Format.CSV | Format.TSV:
                with open_text(path, encoding=options.encoding) as text:
                    head = text.head()
                table = delimited_table(path, head, wanted, reading)
            case _:
                table = _lines_table(path, reading)
        table.path = path
        yield table


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """A workbook or Parquet file. Only one that is gzipped needs to be copied."""
    with path.open("rb") as file:
        if binary_format(file.peek(5)):
            yield file
        else:
            with open_bytes(file) as stream, seekable(stream) as copy:
                yield copy


def _reading(wanted: Wanted, options: ReadOptions) -> Reading:
    """Delimiters and headers are found as for the kind of dataset that has such columns."""
    is_text = len(wanted.fields) == 1
    reading = Reading(DatasetKind.TEXT if is_text else DatasetKind.PAIRS, options)
    roles = ["text_column"] if is_text else ["a_column", "b_column"]
    is_usual = is_text or tuple(wanted.fields[:2]) == ("a", "b")
    names = wanted.choices or (() if is_usual else wanted.fields)
    reading.settle(**dict(zip(roles, names, strict=False)))
    return reading


def _parquet_table(file: IO[bytes], reading: Reading) -> Table:
    parquet = open_parquet(file)

    def rows() -> Iterator[Row]:
        cells = chain.from_iterable(map(rows_of, batches_of(parquet)))
        return (Row(f"row {number}", own) for number, own in enumerate(cells, 1))

    sample = [row.cells for row in islice(rows(), SAMPLE_ROWS)]
    return Table(parquet.schema_arrow.names, rows, parquet.metadata.num_rows, reading, sample)


def _json_table(path: Path, reading: Reading) -> Table:
    columns: dict[str, None] = {}

    def rows(reading: Reading) -> Iterator[Row]:
        for place, record, source, fault in _objects(path, reading):
            if not columns.keys() >= record.keys():
                columns.update(dict.fromkeys(record))
                check_width(place, len(columns), reading)
            yield Row(place, list(map(record.get, columns)), fault=fault, source=source)

    table = _counted(lambda: rows(reading), reading)
    if not table.count:
        raise InvalidInputError("The file has no rows.")
    table.names = list(columns)
    table.rows = lambda: rows(Reading(reading.kind, reading.options, reading.format))
    return table


def _objects(
    path: Path, reading: Reading
) -> Iterator[tuple[int | str, dict[str, Any], str, str | None]]:
    """Each object with its place and its text, and the fault if it only stands in for a row."""
    with open_text(path, encoding=reading.options.encoding) as text:
        is_lines = reading.format is Format.JSONL
        lines = (line for line in text if line[1].strip())
        for place, item in lines if is_lines else json_items(text, reading):
            try:
                value = json_line(item) if is_lines else item
                record = {"text": value} if isinstance(value, str) else value
                if not isinstance(record, dict):
                    raise RowError(f"a row should be a JSON object, not {shown(value)}.")
            except RowError as error:
                yield place, {_UNREAD: item}, json_text({_UNREAD: item}), str(error)
            else:
                is_as_written = is_lines and record is value
                yield place, record, item.strip() if is_as_written else json_text(record), None
        for warning in text.warnings:
            reading.warn(warning)


def _lines_table(path: Path, reading: Reading) -> Table:
    def rows() -> Iterator[Row]:
        with open_text(path, encoding=reading.options.encoding) as text:
            for number, line in text:
                yield Row(number, [line], Role.DATA if line.strip() else Role.BLANK)
            for warning in set(text.warnings) - set(reading.warnings):
                reading.warn(warning)

    table = _counted(rows, reading)
    table.names = ["text"]
    return table


def _counted(rows: Callable[[], Iterator[Row]], reading: Reading) -> Table:
    table = Table([], rows, 0, reading)
    for row in table.data():
        table.count += 1
        if len(table.sample) < SAMPLE_ROWS and not row.fault:
            table.sample.append(row.cells)
    return table
