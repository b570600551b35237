"""A document file, or a zip of them, as the rows of a dataset of kind `documents`."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from syntagma.core.corpus import DatasetKind, Document
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents import file_types
from syntagma.formats.documents.entries import MAX_ID_CHARS, Entry, Listing, document_of, id_of
from syntagma.formats.documents.file_types import TYPE_NAMES, Extractor, extension_of, type_by_name
from syntagma.formats.documents.zips import list_zip, open_zip
from syntagma.formats.files.streams import open_bytes, too_large
from syntagma.formats.options import Format
from syntagma.formats.reading import Reading

_FILE_TYPES = {
    Format.HTML: file_types.HTML,
    Format.MARKDOWN: file_types.MARKDOWN,
    Format.PDF: file_types.PDF,
    Format.DOCX: file_types.WORD,
    Format.WHOLE_TEXT: file_types.TEXT,
}
DOCUMENT_FORMATS = (*_FILE_TYPES, Format.ZIP)

_MAX_UNREADABLE = 1000
_MAX_WARNINGS = 20
_HEAD_BYTES = 2048
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_PAGE_START = re.compile(
    rb"(?:\s|<\?xml[^>]*>|<!--(?:(?!-->).)*+-->)*+<(?:!doctype\s+html|html[\s>]|head>|body[\s>])",
    re.IGNORECASE | re.DOTALL,
)
_ROW_OPTIONS = ("text_column", "id_column", "delimiter", "header", "header_line", "json_key")


def document_format(
    path: Path, filename: str, max_bytes: int | None, reading: Reading
) -> Format | None:
    """None for a file of rows. A .txt file is one, with a document on each line."""
    options = reading.options
    if options.format is not None or reading.kind is not DatasetKind.DOCUMENTS:
        return options.format if options.format in DOCUMENT_FORMATS else None
    if not path.is_file():
        return None  # looking at a pipe would use it up
    with open_bytes(path) as stream:
        head = stream.peek(_HEAD_BYTES)[:_HEAD_BYTES]
    if head.startswith(b"%PDF-"):
        return Format.PDF
    if head.startswith(_ZIP_MAGIC):
        return _zip_format(path, filename, max_bytes)
    if any(getattr(options, name) is not None for name in _ROW_OPTIONS):
        return None
    named = type_by_name(filename)
    if named is not None and named is not file_types.TEXT:
        return Format(named.name)
    if extension_of(filename) == "doc" and head.startswith(b"\xd0\xcf"):
        return Format.DOCX  # whose reader has the advice
    if named is not None or extension_of(filename) in ("csv", "tsv"):
        return None
    # Without its zero bytes and its mark, the start of a page is ASCII in any Unicode encoding.
    start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return Format.HTML if _PAGE_START.match(start) else None


def _zip_format(path: Path, filename: str, max_bytes: int | None) -> Format | None:
    """Office and OpenDocument files are zips too."""
    with _seekable(path, max_bytes) as file, open_zip(file) as archive:
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if "[content_types].xml" in names:
        return Format.DOCX if any(name.startswith("word/") for name in names) else None
    is_open_document = {"mimetype", "content.xml"} <= names
    return None if is_open_document or extension_of(filename) == "xlsx" else Format.ZIP


def document_rows(
    path: Path, filename: str, max_bytes: int | None, reading: Reading, extractor: Extractor
) -> Iterator[Document]:
    reading.columns = {"id": "path"}
    with _seekable(path, max_bytes) as file:
        if reading.format is Format.ZIP:
            with open_zip(file) as archive:
                yield from _archived(list_zip(archive, max_bytes), max_bytes, reading, extractor)
            return
        assert reading.format is not None
        document_id = id_of(re.split(r"[/\\]", filename)) or "document"
        if len(document_id) > MAX_ID_CHARS:
            raise InvalidInputError(f"The file's name has over {MAX_ID_CHARS} characters.")
        size = file.seek(0, 2)
        file.seek(0)
        entry = Entry(document_id, _FILE_TYPES[reading.format], size, file.read)
        extracted = extractor(entry.read(), entry.file_type, reading.options.encoding)
    for warning in extracted.warnings:
        reading.warn(warning)
    yield document_of(document_id, extracted)


def _archived(
    listing: Listing, max_bytes: int | None, reading: Reading, extractor: Extractor
) -> Iterator[Document]:
    notes: list[str] = []
    characters = 0
    for document_id, cause in listing.unreadable.items():
        _leave_out(document_id, cause, reading)
    for document_id, entry in sorted(listing.entries.items()):
        try:
            extracted = extractor(entry.read(), entry.file_type, reading.options.encoding)
        except (InvalidInputError, TooLargeError) as error:
            _leave_out(document_id, error.detail, reading)
            continue
        characters += len(extracted.text)  # a PDF or a Word document is itself compressed
        if max_bytes is not None and characters > max_bytes:
            raise too_large(max_bytes)
        notes += (f"{document_id}: {warning}" for warning in extracted.warnings)
        yield document_of(document_id, extracted)
    faults = [f"{name} was left out: {cause}" for name, cause in reading.unreadable.items()]
    warnings = [
        *_first_few(faults, "files were left out; `read_as.unreadable` lists them all"),
        *_first_few(notes, "warnings are not shown"),
        *listing.warnings(),
    ]
    if not characters:
        problem = f"The zip archive holds no readable document: {TYPE_NAMES}."
        advice = ["To load a table, unpack it and send that file."] if not faults else []
        raise InvalidInputError(" ".join([problem, *warnings, *advice]))
    for warning in warnings:
        reading.warn(warning)


def _leave_out(document_id: str, cause: str, reading: Reading) -> None:
    if reading.options.skip_bad_rows is False:
        raise InvalidInputError(f"{document_id}: {cause}")
    if len(reading.unreadable) == _MAX_UNREADABLE:
        raise InvalidInputError(
            f"Over {_MAX_UNREADABLE:,} of the zip archive's documents cannot be read. "
            f"One is {document_id}: {cause}"
        )
    reading.unreadable[document_id] = cause


def _first_few(warnings: list[str], rest: str) -> list[str]:
    more = len(warnings) - _MAX_WARNINGS
    return [*warnings[:_MAX_WARNINGS], f"{more:,} more {rest}."] if more > 0 else warnings


@contextmanager
def _seekable(path: Path, max_bytes: int | None) -> Iterator[IO[bytes]]:
    """The file itself, or an unpacked copy if it is gzipped."""
    with ExitStack() as stack:
        stream = stack.enter_context(open_bytes(path, max_bytes=max_bytes))
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if file.read(2) == b"\x1f\x8b":
            file = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, file)
        file.seek(0)
        yield file
