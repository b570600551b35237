"""Formats with a row on each line: plain text, and fastText's `__label__` lines."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from syntagma.core.corpus import DatasetKind, Document, LabelledText
from syntagma.formats.files.decoding import MAX_LINE_CHARS
from syntagma.formats.reading import Reading, RowError
from syntagma.formats.tables.cells import to_name

Block = list[tuple[int, str]]

MAX_SENTENCE_LINES = 100_000
FASTTEXT_LABEL = re.compile(r"(?<!\S)__label__(\S*)[ \t]*")


def plain_rows(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Any]:
    texts = ((number, text) for number, line in lines if (text := line.strip()))
    if reading.kind is DatasetKind.DOCUMENTS:
        reading.warn(
            "Each line is a document, and its id is the number of the line. "
            "To read the file as one document, set `format` to whole_text."
        )
        return (Document(str(number), text) for number, text in texts)
    return (text for _, text in texts)


def fasttext_rows(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Any]:
    def build(place: int | str, line: str) -> object:
        parts = FASTTEXT_LABEL.split(line)
        text = "".join(parts[::2]).strip()
        if not text:
            reading.tally("Empty texts, which were kept", place)
        if reading.kind is DatasetKind.TEXT:
            return text
        if len(parts) == 1:
            raise RowError("the label is missing. Start the line with one, as in __label__good.")
        return LabelledText(text, tuple(to_name(name.rstrip(","), "label") for name in parts[1::2]))

    return reading.convert(((number, line) for number, line in lines if line.strip()), build)


def line_blocks(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Block]:
    """The runs of lines between empty ones."""
    block: Block = []
    length = 0
    for number, line in lines:
        if line and not line.isspace():
            block.append((number, line))
            length += len(line)
            if len(block) > MAX_SENTENCE_LINES or length > MAX_LINE_CHARS:
                raise overlong_sentence(block[0][0], reading)
        elif block:
            yield block
            block, length = [], 0
    if block:
        yield block


def overlong_sentence(line: int, reading: Reading) -> Exception:
    return reading.error(
        line,
        f"the sentence runs past {MAX_SENTENCE_LINES:,} lines or {MAX_LINE_CHARS:,} characters. "
        "Put an empty line between sentences.",
    )
