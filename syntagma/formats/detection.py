"""Recognise a file's format by its content. Its name only breaks ties."""

import json
import re

from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.core.kinds import KINDS
from syntagma.formats.annotations.iob import IOB_TAG
from syntagma.formats.lines import FASTTEXT_LABEL
from syntagma.formats.options import Format
from syntagma.formats.reading import Reading
from syntagma.formats.tables.columns import required_roles
from syntagma.formats.tables.delimited import sniff_dialect
from syntagma.formats.tables.parquet import is_parquet
from syntagma.formats.tables.spreadsheet import ZIP_MAGIC

_JSON_START = re.compile(
    r'\s*(?:\{\s*(?:"(?:[^"\\\n]|\\.)*+"\s*:|\}\s*$)|\[\s*(?:\{|\[\s*"|\]\s*$))'
)
_STRING_LIST_START = re.compile(r'\s*\[\s*"(?:[^"\\\n]|\\.)*+"\s*(?:,\s*"|\]\s*$)')
_EXAMPLE_START = re.compile(
    r'\s*\[\s*"(?:[^"\\\n]|\\.)*+"\s*,\s*\{\s*["}]'
)  # spaCy's text and annotations
_SPAN_CELL = re.compile(
    r"""\[\s*(?:[\[(]\s*\d+\s*,\s*\d+\s*,|\{[^{}\n]{0,500}["']start(?:_offset)?["'])"""
)
_STARTS_WITH_SCALAR = re.compile(r'\{\s*"[^"]*"\s*:\s*[^\s\[{]')
_BARE_NAMES = re.compile(r'[\w"]*(?:[,;|\t][\w"]+)+')  # prose has spaces after its commas
_CONLLU_WORD = re.compile(r"1(?:-\d+)?(?:\t[^\t]*){9}\s*|1(?: +\S+){5} +(?:\d+|_)(?: +\S+){3} *")
_TREE_START = re.compile(r"\s*\(\s*(?:[^\s()]+\s*)?\(\s*[^\s()]+\s+[^\s)]")
_MARKUP_START = re.compile(r"\s*(?:(```)|<\?xml|<!doctype html|<html)", re.IGNORECASE)
_RASA_KEY = re.compile(r"^(?:nlu:|version: *[\"']?\d)", re.MULTILINE)
_HEAD_LINES = 200


def binary_format(start: bytes) -> Format | None:
    if start.startswith(ZIP_MAGIC):
        return Format.XLSX
    return Format.PARQUET if is_parquet(start) else None


def detect_format(head: str, filename: str, reading: Reading) -> Format:
    extension = filename.lower().removesuffix(".gz").rpartition(".")[2] if "." in filename else ""
    lines = [line for line in head.split("\n", _HEAD_LINES)[:_HEAD_LINES] if line.strip()]
    kind = KINDS[reading.kind]
    if not lines:
        return Format.TEXT if reading.kind is DatasetKind.TEXT else Format(kind.formats[0])
    if Format.RASA in kind.formats and (extension in ("yml", "yaml") or _RASA_KEY.search(head)):
        return Format.RASA
    if _JSON_START.match(head) or _STRING_LIST_START.match(head):
        return _json_format(lines, extension, reading)
    if _EXAMPLE_START.match(head):
        return Format.JSONL
    _refuse_markup(head, extension, reading)
    content = [line for line in lines if not line.startswith("#")]
    if content and _CONLLU_WORD.fullmatch(content[0]):
        return Format.CONLLU
    if _TREE_START.match("\n".join(content)) and _ends_like_trees(content):
        return Format.BRACKETED
    if not kind.columns:
        is_table = kind.fields and extension in ("csv", "tsv")
        return Format(extension if is_table else kind.formats[0])
    return _line_format(head, lines, extension, reading)


def _refuse_markup(head: str, extension: str, reading: Reading) -> None:
    markup = _MARKUP_START.match(head)
    if markup and not (reading.kind is DatasetKind.TEXT and extension in ("txt", "md")):
        what = (
            "a Markdown code fence (```). Remove the fence"
            if markup[1]
            else ("HTML or XML. Export the data as CSV, .xlsx or JSON")
        )
        line = head.count("\n", 0, markup.end()) + 1
        raise reading.error(line, f"the file starts with {what}, or set `format`.")


def _json_format(lines: list[str], extension: str, reading: Reading) -> Format:
    """JSON Lines, if a whole value fills the first line or the second."""
    if reading.options.json_key:
        return Format.JSON
    first = lines[0].strip()
    if len(lines) == 1:
        is_row = _STARTS_WITH_SCALAR.match(first) and not re.search(r":\s*\[\s*\{", first)
        return Format.JSONL if is_row and extension in ("jsonl", "ndjson") else Format.JSON
    # The first line may be the broken one, but one that ends in a bracket starts a longer value.
    is_line = _is_json(first) or (
        first[0] == "{" and first[-1] not in "[{:," and _is_json(lines[1])
    )
    return Format.JSONL if is_line else Format.JSON


def _is_json(line: str) -> bool:
    try:
        json.loads(line, strict=False)
    except (ValueError, RecursionError):
        return False
    return True


def _has_iob_tags(lines: list[str]) -> bool:
    rows = [line.split() for line in lines]
    if len(rows[0]) < 2:
        return False
    tags = [
        next(filter(IOB_TAG.fullmatch, row[1:]), "") for row in rows if len(row) == len(rows[0])
    ]
    return sum(tag == "O" or len(tag) > 2 for tag in tags) >= 0.9 * len(rows)


def _ends_like_trees(lines: list[str]) -> bool:
    return sum(line.rstrip().endswith(")") for line in lines) * 4 >= len(lines)


def _line_format(head: str, lines: list[str], extension: str, reading: Reading) -> Format:
    """Tell apart the formats that have no mark of their own."""
    options, kind = reading.options, reading.kind
    dialect = sniff_dialect(head, reading)
    table = Format.TSV if dialect.delimiter == "\t" else Format.CSV
    is_named = dialect.named_roles == len(required_roles(reading))
    is_regular = dialect.width > 1 and dialect.regularity >= 0.9
    if kind is DatasetKind.TAGGED:
        if dialect.width > 1 and _SPAN_CELL.search(head):
            return table
        is_csv = is_named or (dialect.width > 1 and extension == "csv" and dialect.regularity > 0.5)
        return table if is_csv and (table is Format.CSV or '""' in head) else Format.IOB
    says_table = extension in ("csv", "tsv", "tab") or (
        dialect.width > 1 and (is_named or extension != "txt") and _BARE_NAMES.fullmatch(lines[0])
    )
    # Prose may start with the word "Text" or "Review", and have a comma after it.
    is_table = says_table or is_regular or kind not in (DatasetKind.TEXT, DatasetKind.DOCUMENTS)
    if is_named and (is_table or (dialect.width == 1 and _is_bare_header(lines[0], extension))):
        return table
    if sum(bool(FASTTEXT_LABEL.search(line)) for line in lines) * 2 >= len(lines):
        return Format.FASTTEXT
    if extension in ("json", "jsonl", "ndjson") and lines[0].lstrip()[0] in '[{"/':
        return Format.JSON if extension == "json" else Format.JSONL
    is_described = options.text_column or options.delimiter or options.header or options.header_line
    if Format.TEXT not in KINDS[kind].formats or is_described or (says_table and is_regular):
        return table
    if kind is DatasetKind.TEXT and _has_iob_tags([x for x in lines if x[0] != "#"] or lines):
        return Format.IOB
    if says_table or (is_regular and len(lines) > 2 and table is Format.TSV):
        reading.warn(
            "No column is named as the text, so each whole line was read as a text. "
            "If the file is a table, set `text_column`."
        )
    return Format.TEXT


def _is_bare_header(line: str, extension: str) -> bool:
    return extension != "txt" and line.strip(' "').lower() == "text"


def check_fit(file_format: Format, reading: Reading) -> None:
    formats = KINDS[reading.kind].formats
    if file_format not in formats:
        kinds = [kind.name for kind in KINDS.values() if file_format in kind.formats]
        raise InvalidInputError(
            f"A file in the format {file_format} cannot be read as the kind {reading.kind}, which "
            f"takes {', '.join(formats)}. Set `kind` to {' or '.join(kinds)}, or set `format` if "
            "the file is something else."
        )
