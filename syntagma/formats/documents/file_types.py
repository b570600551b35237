"""Which files are documents, by their names and first bytes, and the reader of each type."""

import io
from collections.abc import Callable
from importlib import import_module
from pathlib import PurePosixPath
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents.composer import Extracted
from syntagma.formats.files.streams import open_bytes

READERS_VERSION = 1
"""Raise it when a reader's output changes, so that indexed folders are read again."""


class FileType(NamedTuple):
    name: str  # as in a document's `file_type`
    reader: str  # a module of this package, imported on first use
    extensions: tuple[str, ...]
    max_bytes: int

    def too_large(self) -> TooLargeError:
        return TooLargeError(
            f"The file is over {self.max_bytes >> 20} MB, the limit for {self.name}. Split it."
        )


HTML = FileType("html", "web_page", ("html", "htm", "xhtml"), 32 * 2**20)
MARKDOWN = FileType("markdown", "markdown", ("md", "markdown", "mdown", "mkd", "mdx"), 32 * 2**20)
PDF = FileType("pdf", "pdf", ("pdf",), 256 * 2**20)
WORD = FileType("docx", "word", ("docx", "docm", "dotx"), 256 * 2**20)
TEXT = FileType("text", "plain_text", ("txt", "text", "rst", "adoc"), 32 * 2**20)
FILE_TYPES = {own.name: own for own in (HTML, MARKDOWN, PDF, WORD, TEXT)}
TYPE_NAMES = "HTML, Markdown, PDF, Word (.docx) or plain text"

_BY_EXTENSION = {extension: own for own in FILE_TYPES.values() for extension in own.extensions}
_BARE_TEXT_NAMES = ("readme", "changelog", "changes", "news", "faq", "install", "todo", "notes")

Extractor = Callable[[bytes, FileType, str | None], Extracted]
"""Takes a file's bytes, its type and perhaps an encoding."""


def extension_of(path: str) -> str:
    return PurePosixPath(path.lower().removesuffix(".gz")).suffix[1:]


def type_by_name(path: str) -> FileType | None:
    if PurePosixPath(path.lower().removesuffix(".gz")).name in _BARE_TEXT_NAMES:
        return TEXT
    return _BY_EXTENSION.get(extension_of(path))


def extract(
    data: bytes, file_type: FileType, encoding: str | None, max_chars: int = 1_000_000
) -> Extracted:
    """Read a file in this process, where nothing limits the time or memory that it takes."""
    try:
        with open_bytes(io.BytesIO(data), max_bytes=file_type.max_bytes) as stream:
            data = stream.read()
    except TooLargeError:
        raise file_type.too_large() from None
    if data.startswith(b"%PDF-"):
        file_type = PDF
    extracted = Extracted("")
    if data:
        reader = import_module(f"{__package__}.{file_type.reader}")
        extracted = reader.read(data, encoding, max_chars)
    if not extracted.text:
        advice = " Scripts are not run, and navigation is dropped." if file_type is HTML else ""
        raise InvalidInputError(f"The file has no text.{advice}", code="empty_document")
    extracted.metadata["file_type"] = file_type.name
    return extracted
