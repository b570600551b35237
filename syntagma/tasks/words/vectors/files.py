"""Reads and writes word vectors as word2vec text, word2vec binary and GloVe files."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from statistics import mode

import numpy as np

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.decoding import open_bytes
from syntagma.formats.files.model_text import ModelText
from syntagma.tasks.words.vectors.model import MAX_DIMENSIONS, MAX_VALUE, WordVectors, pack_vectors

_HEADER = re.compile(r"[ \t]*(\d{1,12})[ \t]+(\d{1,12})\s*", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_ROW_BEFORE_CR = re.compile(r"([^ \t]*[^\r]*)\r*")
_SAMPLE_BYTES = 2**17  # more than the longest row of text
_SAMPLE_ROWS = 5
_LONGEST_WORD = 2**22  # bytes


@dataclass
class _Table:
    promised: int | None = None  # rows, if the file has a header
    dimensions: int = 0
    rows: int = 0
    words: dict[str, None] = field(default_factory=dict)
    values: bytearray = field(default_factory=bytearray)
    warnings: list[str] = field(default_factory=list)

    def expect(self, rows: int | None, dimensions: int) -> None:
        if not 1 <= dimensions <= MAX_DIMENSIONS:
            raise InvalidInputError(
                f"file: its vectors have {dimensions:,} values, not 1 to {MAX_DIMENSIONS:,}. "
                "Each line must be a word and then its numbers, with spaces between."
            )
        self.promised, self.dimensions = rows, dimensions

    def add(self, word: str, vector: Floats, place: str) -> None:
        if not np.abs(vector).max() <= MAX_VALUE:
            raise InvalidInputError(f"file: {place} has NaN, or a value past {MAX_VALUE:g}.")
        self.rows += 1
        if word not in self.words:
            self.words[word] = None
            self.values += vector.astype("<f4").tobytes()


def import_vectors(path: Path, progress: Progress) -> Trained:
    """The content says which of the three formats a file is in."""
    progress(0, "reading vectors")
    table = _Table()
    with open_bytes(path) as stream:
        is_binary = _is_binary(stream.peek(_SAMPLE_BYTES)[:_SAMPLE_BYTES])
        (_read_binary if is_binary else _read_text)(stream, table)
    if table.promised not in (None, table.rows):
        raise InvalidInputError(
            f"file: its first line promises {table.promised:,} words, and it has {table.rows:,}. "
            "Copy the file again, or correct that line."
        )
    if not table.rows:
        raise InvalidInputError("file: it has no vectors.")
    if repeats := table.rows - len(table.words):
        table.warnings.append(f"{repeats:,} rows repeat a word. Its first vector was kept.")
    vectors = np.frombuffer(table.values, "<f4").reshape(-1, table.dimensions)
    text_format = "glove" if table.promised is None else "word2vec"
    metrics = {
        "words": len(vectors),
        "dimensions": table.dimensions,
        "format": "word2vec_binary" if is_binary else text_format,
    }
    return Trained(
        pack_vectors([*table.words], vectors), metrics, (*dict.fromkeys(table.warnings),)
    )


def write_glove(model: WordVectors) -> Iterator[bytes]:
    lines = _text_lines(model)
    first = next(lines, "")
    if first.startswith("\ufeff"):  # it would be taken for a byte-order mark
        first = f"\n{first}"
    elif _HEADER.fullmatch(first):  # a numeral with one whole value
        first = f"{first.rstrip()}.0\n"
    yield from map(str.encode, chain([first], lines))


def write_word2vec(model: WordVectors) -> Iterator[bytes]:
    yield b"%d %d\n" % model.vectors.shape
    yield from map(str.encode, _text_lines(model))


def write_word2vec_binary(model: WordVectors) -> Iterator[bytes]:
    yield b"%d %d\n" % model.vectors.shape
    for word, vector in _rows(model):
        yield b"%b %b\n" % (word.encode(), vector.astype("<f4").tobytes())


def _text_lines(model: WordVectors) -> Iterator[str]:
    layout = " %.9g" * model.vectors.shape[1]  # nine digits give back the same 32 bits
    return (f"{word}{layout % tuple(vector.tolist())}\n" for word, vector in _rows(model))


def _rows(model: WordVectors) -> Iterator[tuple[str, Floats]]:
    words = (re.sub(r"[ \t\r\n]", "_", word) for word in model.vocabulary.words)
    return zip(words, model.vectors, strict=True)


def _is_binary(sample: bytes) -> bool:
    header, _, body = sample.partition(b"\n")
    if not _HEADER.fullmatch(header.decode("latin-1")):
        return False
    *whole, last = body.split(b"\n")
    lines = [*whole, last] if len(sample) < _SAMPLE_BYTES else whole
    rows = [line.split() for line in lines if line.strip()][:_SAMPLE_ROWS]
    # A word may hold any byte, so rows are judged by how they end.
    if rows and all(_NUMBER.fullmatch(row[-1].decode("latin-1")) for row in rows):
        return False
    after_word = body.partition(b" ")[2][:1024]
    return bool(_CONTROL_BYTE.search(after_word)) or not all(row[-1].isascii() for row in rows)


def _read_binary(stream: io.BufferedReader, table: _Table) -> None:
    table.expect(*map(int, stream.readline().split()))
    size = 4 * table.dimensions
    pending, start = b"", 0
    while True:
        place, space = f"vector {table.rows + 1:,}", pending.find(b" ", start)
        if space < 0 or len(pending) <= space + size:
            pending, start = pending[start:], 0
            if len(pending) <= _LONGEST_WORD + size and (more := stream.read(2**20)):
                pending += more
                continue
            if not pending.strip(b"\r\n"):
                return
            raise InvalidInputError(
                f"file: {place} is cut short or damaged. Copy the file again, in binary mode."
            )
        spelling = pending[start:space].lstrip(b"\n")
        word = spelling.decode(errors="replace")
        if word.encode() != spelling:
            table.warnings.append("Some words are not UTF-8, and have \ufffd for their bad bytes.")
        table.add(word, np.frombuffer(pending, "<f4", table.dimensions, space + 1), place)
        start = space + 1 + size


def _read_text(stream: io.BufferedReader, table: _Table) -> None:
    text = ModelText(stream)
    lines = _filled_lines(text)
    first = list(islice(lines, _SAMPLE_ROWS))
    if first and _HEADER.fullmatch(first[0][1]):
        table.expect(*map(int, first.pop(0)[1].split()))
    elif first:  # by several rows, as the first word may be blank or a phrase
        widths = (len(_fields(line)) - (not _starts_blank(line)) for _, line in first)
        indented = all(_starts_blank(line) for _, line in first)
        table.expect(None, mode(widths) - indented)
    for number, line in chain(first, lines):
        fields = _fields(line)
        word, values = fields[: -table.dimensions], fields[-table.dimensions :]
        is_blank_word = _starts_blank(line) and len(values) == table.dimensions
        if not (word or is_blank_word) or (len(word) > 1 and _NUMBER.fullmatch(word[-1])):
            raise InvalidInputError(
                f"file: line {number} has {len(fields) - 1} values, not {table.dimensions}."
            )
        table.add("_".join(word), _parse_vector(values, number), f"line {number}")
    table.warnings += text.warnings


def _filled_lines(text: ModelText) -> Iterator[tuple[int, str]]:
    """A CR that comes before a row's first space is part of its word. Any other ends the row."""
    for number, line in text:
        for part in _ROW_BEFORE_CR.findall(line) if "\r" in line else [line]:
            if part.strip():
                yield number, part


def _fields(line: str) -> list[str]:
    # Not `split()`: real vocabularies have words that are made of other kinds of space.
    return list(filter(None, line.replace("\t", " ").split(" ")))


def _starts_blank(line: str) -> bool:
    return line[0] in " \t"


def _parse_vector(values: list[str], line: int) -> Floats:
    try:
        return np.array(values, np.float64)
    except ValueError:
        wrong = next(value for value in values if not _NUMBER.fullmatch(value))
        raise InvalidInputError(
            f"file: line {line} has {wrong[:30]!r} where a number such as -0.25 belongs. "
            "Each line must be a word and then its numbers, with spaces between."
        ) from None
