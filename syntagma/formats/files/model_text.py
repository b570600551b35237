"""The text of a model file, such as word vectors or n-grams, whose words may hold anything.

Training tools treat a word as bytes. They keep NUL and byte-order marks in it, and cut a long one
in the middle of a character, all of which `TextFile` would refuse or remove.
"""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files.code_pages import guess_code_page, is_damaged_utf8, likely_code_pages
from syntagma.formats.files.decoding import MAX_LINE_CHARS, TextFile
from syntagma.formats.files.streams import BLOCK_BYTES

# The first bytes of a UTF-8 character, at the end of a word.
_CUT_CHARACTER = re.compile(
    rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})(?=[ \t\r\n])"
)
# In a Western code page the same bytes are accented letters, as in "café" and "PERÚ".
_FINAL_ACCENT = re.compile(
    rb"(?<=[A-Za-z])[\xdf-\xf4]|(?<=[A-Z]{2})[\xc7-\xde]|(?<=\s)[\xe0\xe8\xe9]"
)
_JOINING_MARK = re.compile(rb"(?<=\n)\xef\xbb\xbf(?![ \t])")


class ModelText:
    """Text that is read once, as lines or as chunks. `warnings` is final only at the end.

    `errors` is the codec error handler that stands in for bytes that are not UTF-8.
    """

    def __init__(self, stream: io.BufferedReader, errors: str = "replace") -> None:
        self.warnings: list[str] = []
        self._stream = stream
        self._errors = errors
        self._encoding: str | None = None  # chosen at the first byte past ASCII
        self._is_mended = False
        self._line = 1

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """Each line without its line end, numbered from 1."""
        return enumerate(chain.from_iterable(c[:-1].split("\n") for c in self.chunks()), 1)

    def chunks(self) -> Iterator[str]:
        """The text in pieces of whole lines, each line ending in LF."""
        head = self._stream.peek(BLOCK_BYTES)
        if _is_wide(head):
            yield from TextFile(self._stream).chunks()
            return
        _refuse_other_formats(head)
        has_mark = head.startswith(codecs.BOM_UTF8)
        if has_mark:
            self._encoding = "utf-8"
        for lines in self._whole_lines(ends_with_cr=head.count(b"\r") > 2 * head.count(b"\n")):
            if has_mark:  # files joined with `cat` have a mark at the start of each part
                yield self._decode(_JOINING_MARK.sub(b"", b"\n" + lines)[1:])
            else:
                yield self._decode(lines)
            self._line += lines.count(b"\n")

    def _whole_lines(self, *, ends_with_cr: bool) -> Iterator[bytes]:
        pending = self._stream.read(len(codecs.BOM_UTF8)).removeprefix(codecs.BOM_UTF8)
        while block := self._stream.read(BLOCK_BYTES):
            pending += block
            if ends_with_cr:
                pending = pending.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            whole, line_end, pending = pending.rpartition(b"\n")
            if line_end:
                yield (whole + line_end).replace(b"\r\n", b"\n")
            elif len(pending) > MAX_LINE_CHARS:
                raise TooLargeError(f"Line {self._line} has more than {MAX_LINE_CHARS:,} bytes.")
        if pending:
            yield pending + b"\n"

    def _decode(self, lines: bytes) -> str:
        if self._encoding is None and not lines.isascii():
            self._encoding = self._choose_encoding(lines)
        encoding = self._encoding or "ascii"
        try:
            return lines.decode(encoding)
        except UnicodeDecodeError as error:
            mended = lines.decode(encoding, self._errors)
            if not self._is_mended:
                self._is_mended = True
                shown = "\ufffd" if self._errors == "replace" else "escapes such as \\xc3"
                self.warnings.append(
                    f"Some words are not {encoding.upper()}, and have {shown} for their bad "
                    f"bytes. The first is on line {self._line_of(error)}."
                )
            return mended

    def _choose_encoding(self, sample: bytes) -> str:
        try:
            sample.decode()
        except UnicodeDecodeError as error:
            line = self._line_of(error)
        else:
            return "utf-8"
        if is_damaged_utf8(sample) or _has_only_cut_words(sample):
            return "utf-8"
        encoding = guess_code_page(sample)
        if encoding is None:
            raise InvalidInputError(
                f"Line {line} is not UTF-8, and the file's code page is unclear (perhaps "
                f"{', '.join(likely_code_pages(sample))}). Convert it to UTF-8, as iconv does."
            )
        self.warnings.append(
            f"The file is not UTF-8, and was read as {encoding}. "
            "If letters look wrong, convert it to UTF-8."
        )
        return encoding

    def _line_of(self, error: UnicodeDecodeError) -> int:
        return self._line + error.object.count(b"\n", 0, error.start)


def _has_only_cut_words(sample: bytes) -> bool:
    """Whether this is UTF-8 but for words that stop in mid-character, and no code page."""
    try:
        rest = _CUT_CHARACTER.sub(b"", sample).decode()
    except UnicodeDecodeError:
        return False
    return not rest.isascii() or not all(
        len(cut[0]) == 1 and _FINAL_ACCENT.match(sample, cut.start())
        for cut in _CUT_CHARACTER.finditer(sample)
    )


def _is_wide(head: bytes) -> bool:
    """Whether the file is UTF-16 or UTF-32. Its numbers then make many of its bytes zero."""
    if head.count(0) * 4 < len(head):
        return False
    text = TextFile(io.BytesIO(head))
    with suppress(InvalidInputError):
        text.head()
    return text.encoding.startswith(("utf-16", "utf-32"))


def _refuse_other_formats(head: bytes) -> None:
    """`TextFile` names a zip, a PDF and their like. Latin-1 leaves it nothing else to refuse."""
    start = head[:512].replace(b"\0", b" ").removeprefix(codecs.BOM_UTF8)
    TextFile(io.BytesIO(start), "latin-1").head()
