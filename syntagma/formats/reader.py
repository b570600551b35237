"""Read a dataset file, in any format and however it was saved, as the rows of one kind."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from syntagma.core.corpus import Corpus, DatasetKind, row_text
from syntagma.core.errors import InvalidInputError
from syntagma.core.kinds import KINDS, find_kind
from syntagma.formats.annotations import squad
from syntagma.formats.annotations.brackets import bracketed_trees
from syntagma.formats.annotations.conllu import conllu_rows
from syntagma.formats.annotations.iob import split_columns, tagged_rows
from syntagma.formats.annotations.rasa import rasa_items
from syntagma.formats.detection import binary_format, check_fit, detect_format
from syntagma.formats.documents.file_types import Extractor, extract
from syntagma.formats.documents.rows import document_format, document_rows
from syntagma.formats.exports.rows import cell_rows, item_rows
from syntagma.formats.files.decoding import TextFile, open_bytes
from syntagma.formats.files.streams import seekable
from syntagma.formats.labels import merge_labels
from syntagma.formats.lines import fasttext_rows, plain_rows
from syntagma.formats.options import Format, ReadAs, ReadOptions
from syntagma.formats.reading import Items, Reading
from syntagma.formats.tables import utterances
from syntagma.formats.tables.delimited import sniff_dialect, split_lines
from syntagma.formats.tables.header import Line
from syntagma.formats.tables.json_fields import declared_rows
from syntagma.formats.tables.json_values import json_items, json_lines
from syntagma.formats.tables.parquet import parquet_items
from syntagma.formats.tables.spreadsheet import open_sheet
from syntagma.text.segmentation import Tokenizer

__all__ = ["DatasetFile", "Format", "ReadAs", "ReadOptions", "open_dataset", "read_corpus"]


def read_corpus(path: Path, kind: str, options: ReadOptions | None = None) -> Corpus[Any]:
    """A whole file, in memory."""
    with open_dataset(path, kind, options) as dataset:
        return Corpus(find_kind(kind).name, list(dataset.rows))


@contextmanager
def open_dataset(
    path: Path,
    kind: str,
    options: ReadOptions | None = None,
    *,
    filename: str | None = None,
    max_bytes: int | None = None,
    extractor: Extractor = extract,
    tokenizer: Callable[[], Tokenizer] | None = None,
) -> Iterator["DatasetFile"]:
    """A file whose rows stream. `filename` is the name that its owner gave it, and only a hint.

    Reading the rows raises InvalidInputError for a file that is broken, ambiguous or empty, and
    TooLargeError for one that holds more than `max_bytes` after decompression. `extractor` reads
    each file that is one document, such as a PDF. `tokenizer` gives the model that splits texts
    with spans; without it, each text is one sentence, split at spaces and punctuation.
    """
    reading = Reading(find_kind(kind).name, options or ReadOptions(), tokenizer=tokenizer)
    dataset = DatasetFile(path, filename or path.name, max_bytes, reading, extractor)
    with closing(dataset.rows):
        yield dataset


class DatasetFile:
    """`rows` can be read once. The rest says how the file was read, and is final after that."""

    def __init__(
        self,
        path: Path,
        filename: str,
        max_bytes: int | None,
        reading: Reading,
        extractor: Extractor = extract,
    ) -> None:
        self._extractor = extractor
        self._reading = reading
        self._text: TextFile | None = None
        self.rows = self._checked(self._read(path, filename, max_bytes))

    @property
    def format(self) -> Format | None:
        return self._reading.format

    @property
    def read_as(self) -> ReadAs:
        reading = self._reading
        return ReadAs(
            format=reading.format,
            encoding=self._text.encoding if self._text else reading.encoding,
            delimiter=reading.delimiter,
            sheet=reading.sheet,
            columns=reading.columns or None,
            unreadable=reading.unreadable or None,
        )

    @property
    def warnings(self) -> list[str]:
        return (self._text.warnings if self._text else []) + self._reading.warnings

    def _checked(self, rows: Generator[Any, None, None]) -> Generator[Any, None, None]:
        is_labelled = self._reading.kind is DatasetKind.LABELLED
        is_empty = True
        with closing(rows):
            for row in merge_labels(rows, self._reading) if is_labelled else rows:
                is_empty = False
                yield row
        if is_empty:
            raise InvalidInputError(
                " ".join(["The file has no rows of data. Add at least one.", *self.warnings])
            )

    def _read(self, path: Path, filename: str, max_bytes: int | None) -> Generator[Any, None, None]:
        reading = self._reading
        if found := document_format(path, filename, max_bytes, reading):
            reading.format = found
            check_fit(found, reading)
            yield from document_rows(path, filename, max_bytes, reading, self._extractor)
            return
        with open_bytes(path, max_bytes=max_bytes) as stream:
            reading.format = reading.options.format or binary_format(stream.peek(5))
            if reading.format is Format.PARQUET:
                check_fit(Format.PARQUET, reading)
                with seekable(stream) as file:
                    yield from _item_rows(parquet_items(file, reading, max_bytes), reading)
                return
            if reading.format is Format.XLSX:
                check_fit(Format.XLSX, reading)
                with open_sheet(stream, reading, max_bytes) as lines:
                    yield from _cell_rows(lines, reading)
                return
            self._text = TextFile(stream, reading.options.encoding)
            if head := self._text.head():
                reading.format = reading.format or detect_format(head, filename, reading)
                check_fit(reading.format, reading)
                yield from _text_rows(self._text, reading)


def _text_rows(text: TextFile, reading: Reading) -> Iterator[Any]:
    rows: Iterator[Any]
    match reading.format:
        case Format.CSV | Format.TSV:
            dialect = sniff_dialect(text.head(), reading)
            reading.delimiter = dialect.delimiter or None
            return _cell_rows(split_lines(text, dialect, reading), reading)
        case Format.JSON | Format.JSONL:
            items = (json_items if reading.format is Format.JSON else json_lines)(text, reading)
            return _item_rows(items, reading)
        case Format.RASA:
            return _item_rows(rasa_items(text, reading), reading)
        case Format.FASTTEXT:
            return fasttext_rows(text, reading)
        case Format.CONLLU:
            return conllu_rows(text, reading)
        case Format.IOB:
            rows = tagged_rows(split_columns(text, reading), reading)
        case Format.BRACKETED:
            rows = bracketed_trees(text, reading)
        case _:
            return plain_rows(text, reading)
    return map(row_text, rows) if reading.kind is DatasetKind.TEXT else rows


def _cell_rows(lines: Iterator[Line], reading: Reading) -> Iterator[Any]:
    if reading.kind == utterances.KIND:
        return utterances.from_table(lines, reading)
    return cell_rows(lines, reading)


def _item_rows(items: Items, reading: Reading) -> Iterator[Any]:
    if reading.kind == utterances.KIND:
        return utterances.from_items(items, reading)
    if reading.kind == squad.KIND:
        items = squad.squad_items(items, reading)
    return (declared_rows if KINDS[reading.kind].fields else item_rows)(items, reading)
