"""The formats in which a table can be written."""

from syntagma.formats.options import Format
from syntagma.formats.roundtrip.delimited_writer import DelimitedWriter
from syntagma.formats.roundtrip.json_writer import JsonWriter
from syntagma.formats.roundtrip.parquet_writer import ParquetWriter
from syntagma.formats.roundtrip.table import Table
from syntagma.formats.roundtrip.workbook_writer import WorkbookWriter
from syntagma.formats.roundtrip.writer import WriteOptions, Writer

_WRITERS: dict[Format, type[Writer]] = {
    Format.CSV: DelimitedWriter,
    Format.TSV: DelimitedWriter,
    Format.XLSX: WorkbookWriter,
    Format.JSON: JsonWriter,
    Format.JSONL: JsonWriter,
    Format.PARQUET: ParquetWriter,
}
_EXTENSIONS = {own.value: own for own in _WRITERS} | {
    "tab": Format.TSV,
    "ndjson": Format.JSONL,
    "xlsm": Format.XLSX,
    "pq": Format.PARQUET,
}


def format_named_by(filename: str) -> Format | None:
    _, dot, extension = filename.lower().removesuffix(".gz").rpartition(".")
    return _EXTENSIONS.get(extension) if dot else None


def writer_for(table: Table, options: WriteOptions) -> Writer:
    writer = _WRITERS[options.format](table, options)
    writer.report_losses()
    return writer
