"""Open any text file, however it was saved, as numbered lines."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files.code_pages import guess_code_page, is_damaged_utf8, likely_code_pages
from syntagma.formats.files.streams import BLOCK_BYTES, DamagedGzipError, open_bytes

__all__ = ["MAX_LINE_CHARS", "TextFile", "check_encoding", "open_bytes", "open_text"]

MAX_LINE_CHARS = 20_000_000

_BYTE_ORDER_MARKS = {  # the mark of UTF-32 starts with that of UTF-16, so it comes first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"}
_BINARY_SIGNATURES = {
    rb"%PDF-\d": "a PDF. Extract its text first",
    rb"\xd0\xcf\x11\xe0": "an .xls, .doc or password-protected Office file. "
    "Save it as .xlsx or CSV, without a password",
    rb"PK\x03\x04": "a zip archive. Unpack it, and send the file inside",
    rb"\x1f\x8b": "gzipped twice. Unpack it once",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "compressed, but not with gzip. "
    "Unpack it first",
    rb"(?s:.{257})ustar[\0 ]": "a tar archive. Unpack it, and send the file inside",
    rb"PAR1\x15": "a Parquet file, and not text",
    rb"ARROW1\0|SQLite format 3\0": "an Arrow or SQLite file. Export it as CSV or JSON Lines",
    rb"\{\\rtf1": "an RTF document. Save it as plain text",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image. Send a text file",
}


@contextmanager
def open_text(
    source: Path | BinaryIO, *, encoding: str | None = None, max_bytes: int | None = None
) -> Iterator["TextFile"]:
    """The text of a file or stream, gzipped or not. `max_bytes` counts after decompression."""
    with open_bytes(source, max_bytes=max_bytes) as stream:
        yield TextFile(stream, encoding)


def check_encoding(name: str) -> str:
    """The standard name of a character encoding. Raises ValueError for any other name."""
    try:
        "a".encode(name)  # refuses codecs such as zlib, which are not for text
        standard = codecs.lookup(name).name
    except (LookupError, ValueError):
        standard = "undefined"
    if standard in _NOT_CHARSETS:
        raise ValueError(f"{name!r} is not a known encoding. Use one like utf-8, utf-16 or cp1252.")
    return standard.removesuffix("-sig")


class TextFile:
    """Text that is read once, as lines, chunks or blocks. LF, CRLF and CR end lines; no more.

    `encoding` and `warnings` are final only at the end: the first byte past ASCII may come late.
    """

    def __init__(self, stream: io.BufferedIOBase, encoding: str | None = None) -> None:
        try:
            self._chosen = check_encoding(encoding) if encoding else None
        except ValueError as error:
            raise InvalidInputError(str(error)) from None
        self.encoding = self._chosen or "utf-8"
        self.warnings: list[str] = []
        self._stream = stream
        self._line = 1  # where decoding has got to
        self._blocks = self._cleaned(self._decoded())
        self._head: str | None = None

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """Each line without its line end, numbered from 1."""
        return enumerate(chain.from_iterable(c[:-1].split("\n") for c in self.chunks()), 1)

    def head(self) -> str:
        """The first block of text, which is not used up. It may stop in mid-line."""
        if self._head is None:
            self._head = next(self._blocks, "")
            self._blocks = chain([self._head], self._blocks)
        return self._head

    def blocks(self) -> Iterator[str]:
        """The text in pieces that may stop anywhere, with LF for every line end."""
        return self._blocks

    def chunks(self) -> Iterator[str]:
        """The text in pieces of whole lines, each line ending in LF."""
        pending: list[str] = []
        length = 0
        for block in self._blocks:
            whole, line_end, rest = block.rpartition("\n")
            length += block.find("\n") if line_end else len(block)
            if length > MAX_LINE_CHARS:
                line = self._line - block.count("\n")
                raise TooLargeError(
                    f"Line {line} has more than {MAX_LINE_CHARS:,} characters. Split it."
                )
            if line_end:
                yield "".join([*pending, whole, line_end])
                pending, length = [], len(rest)
            pending.append(rest)
        if length:
            yield "".join([*pending, "\n"])

    def _cleaned(self, blocks: Iterator[str]) -> Iterator[str]:
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        at_line_start = True
        for decoded in chain(blocks, [None]):
            block = line_ends.decode(decoded or "", final=decoded is None)
            # Files joined with `cat` have a byte-order mark at the start of each part.
            block = block.replace("\n\ufeff", "\n").lstrip("\ufeff" if at_line_start else "")
            if "\0" in block:
                line = self._line + block.count("\n", 0, block.index("\0"))
                raise InvalidInputError(
                    f"Line {line} has a NUL character, which text cannot hold. Remove it, or, if "
                    f"the file is not {self.encoding}, set `encoding` (such as utf-16-le)."
                )
            if block:
                self._line += block.count("\n")
                at_line_start = block.endswith("\n")
                yield block

    def _decoded(self) -> Iterator[str]:
        data = self._read()
        encoding = self._evident_encoding(data)
        while encoding is None and data and data.isascii():
            yield data.decode("ascii")
            data = self._read()
        if encoding is None:
            data += self._read()
            encoding = self._guessed_encoding(data)
        self.encoding = encoding
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            while data:
                yield decoder.decode(data)
                data = self._read()
            yield decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            raise InvalidInputError(
                f"{self._bad_byte(error)} Mend that line, or set `encoding` to the one that the "
                "file was saved in (such as cp1252)."
            ) from None

    def _read(self) -> bytes:
        try:
            return self._stream.read(BLOCK_BYTES)
        except DamagedGzipError as error:
            raise InvalidInputError(f"At or after line {self._line}: {error.detail}") from None

    def _evident_encoding(self, start: bytes) -> str | None:
        """The encoding that a byte-order mark, the caller or a pattern of zero bytes gives."""
        for signature, advice in _BINARY_SIGNATURES.items():
            if re.match(signature, start):
                raise InvalidInputError(f"The file is {advice}.")
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                if self._chosen and not encoding.startswith(self._chosen):
                    self.warnings.append(
                        f"Read as {encoding}, not {self._chosen}: the byte-order mark says so."
                    )
                return encoding
        if self._chosen in ("utf-16", "utf-32"):
            return self._chosen + (_wide_encoding(start) or "-le")[-3:]
        return self._chosen or _wide_encoding(start)

    def _guessed_encoding(self, sample: bytes) -> str:
        try:
            codecs.utf_8_decode(sample, "strict", len(sample) < BLOCK_BYTES)
        except UnicodeDecodeError as error:
            fault = self._bad_byte(error)
        else:
            return "utf-8"
        if is_damaged_utf8(sample):
            raise InvalidInputError(
                f"{fault} Other text in the file is UTF-8, so it mixes encodings. Mend that "
                "line, or set `encoding` (such as cp1252) to read the whole file one way."
            )
        encoding = guess_code_page(sample)
        if encoding is None:
            raise InvalidInputError(
                f"{fault} The file's code page is unclear. Save it as UTF-8, or set `encoding` "
                f"(perhaps {', '.join(likely_code_pages(sample))})."
            )
        self.warnings.append(
            f"The file is not UTF-8, and was read as {encoding}. "
            "If letters look wrong, set `encoding`."
        )
        return encoding

    def _bad_byte(self, error: UnicodeDecodeError) -> str:
        before = error.object[: error.start].decode(self.encoding, "replace")
        line = self._line + before.count("\n") + before.count("\r") - before.count("\r\n")
        byte = error.object[error.start]
        return f"Line {line} is not valid {self.encoding} (byte 0x{byte:02X})."


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: spaces, digits and line ends have zero bytes in them."""
    if b"\0" not in start:
        return None
    best, most_ascii = None, 0
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(start)
        except UnicodeDecodeError:
            continue
        ascii_count = len(text.encode("ascii", "ignore"))
        # Narrow text with a stray NUL decodes too, but its line ends vanish into ideographs.
        keeps_lines = "\n" in text or "\r" in text
        is_text = ascii_count > len(text) * (0.01 if keeps_lines else 0.1)
        is_wide = ascii_count > 1 and ascii_count >= start.count(b"\n") // 8
        if is_text and is_wide and "\0" not in text[:4] and ascii_count > most_ascii:
            best, most_ascii = encoding, ascii_count
    return best
