"""Decode a whole text file. Files of one folder may each have another encoding."""

import codecs
import io
import re

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.code_pages import is_damaged_utf8
from syntagma.formats.files.decoding import TextFile, check_encoding

_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_DECLARATION = re.compile(
    rb"""<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?\s*([\w.:-]{1,40})""",
    re.IGNORECASE,
)
_DECLARATION_BYTES = 16_384
_LABEL_PREFIX = re.compile(r"^x-|^windows-(?=874|949)")
# As in browsers, a label stands for the larger code page that Windows writes under that name.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "big5": "cp950",
}
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_MAX_STRAY_BYTES = 20


def decode(data: bytes, encoding: str | None, warnings: list[str]) -> str:
    """A byte-order mark or valid UTF-8 overrules `encoding`, which is often out of date."""
    data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if data.startswith((codecs.BOM_UTF8, *_WIDE_MARKS)):
        encoding = None
    if b"\0" not in data and not data.isascii() and not data.startswith(_WIDE_MARKS):
        as_utf8 = data.decode("utf-8", "replace")
        stray = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
        if not stray:
            encoding = "utf-8"
        elif not encoding and stray <= _MAX_STRAY_BYTES and is_damaged_utf8(data):
            line = as_utf8.count("\n", 0, as_utf8.index("\ufffd")) + 1
            warnings.append(
                f"Bytes that are not UTF-8, like one in line {line}, were read as \ufffd: {stray}."
            )
            data, encoding = as_utf8.encode(), "utf-8"
    file = TextFile(io.BytesIO(data), encoding)
    text = "".join(file.blocks())
    warnings += file.warnings
    return text


def decode_html(data: bytes, encoding: str | None, warnings: list[str]) -> str:
    if encoding is None and (declared := _declared_encoding(data)):
        try:
            return decode(data, declared, warnings)
        except InvalidInputError:
            warnings.append(f"The page declares the encoding {declared}, but is not in it.")
    return decode(data, encoding, warnings)


def _declared_encoding(data: bytes) -> str | None:
    """None for Unicode, which the bytes show better than a label does."""
    found = _DECLARATION.search(_COMMENT.sub(b"", data[:_DECLARATION_BYTES]))
    if found is None:
        return None
    label = _LABEL_PREFIX.sub("", found[1].decode().lower())
    try:
        name = check_encoding(f"cp{label}" if label.isdecimal() else label)
    except ValueError:
        return None
    return None if name.startswith("utf") else _SUPERSETS.get(name, name)
