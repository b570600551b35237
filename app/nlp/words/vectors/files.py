"""Reads and writes word vectors as word2vec text, word2vec binary and GloVe files."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from app.errors import InvalidInputError
from app.nlp.algorithm import Progress, Trained
from app.nlp.arrays import Floats
from app.nlp.formats.decoding import TextFile, open_bytes
from app.nlp.words.vectors.model import MAX_DIMENSIONS, MAX_VALUE, WordVectors, pack_vectors

_HEADER = re.compile(r"[ \t]*(\d{1,12})[ \t]+(\d{1,12})\s*", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_SAMPLE_BYTES = 2**17  # more than the longest row of text
_LONGEST_WORD = 4096  # bytes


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
    layout = " %.9g" * model.vectors.shape[1]  # nine digits give back the same 32 bits
    for word, vector in _rows(model):
        yield f"{word}{layout % tuple(vector.tolist())}\n".encode()


def write_word2vec(model: WordVectors) -> Iterator[bytes]:
    yield b"%d %d\n" % model.vectors.shape
    yield from write_glove(model)


def write_word2vec_binary(model: WordVectors) -> Iterator[bytes]:
    yield b"%d %d\n" % model.vectors.shape
    for word, vector in _rows(model):
        yield b"%b %b\n" % (word.encode(), vector.astype("<f4").tobytes())


def _rows(model: WordVectors) -> Iterator[tuple[str, Floats]]:
    words = (re.sub(r"[ \t\r\n]", "_", word) for word in model.vocabulary.words)
    return zip(words, model.vectors, strict=True)


def _is_binary(sample: bytes) -> bool:
    header, _, body = sample.partition(b"\n")
    if not _HEADER.fullmatch(header.decode("latin-1")):
        return False
    last_field = b"".join(body.lstrip().partition(b"\n")[0].split()[-1:])
    return bool(_CONTROL_BYTE.search(body[:1024])) or not last_field.isascii()


def _read_binary(stream: io.BufferedReader, table: _Table) -> None:
    table.expect(*map(int, stream.readline().split()))
    size = 4 * table.dimensions
    pending, start = b"", 0
    while True:
        if len(pending) - start <= _LONGEST_WORD + size:
            pending, start = pending[start:] + stream.read(2**20), 0
            if pending in (b"", b"\n"):
                return
        place, space = (
            f"vector {table.rows + 1:,}",
            pending.find(b" ", start, start + _LONGEST_WORD),
        )
        if space < 0 or len(pending) <= space + size:
            raise InvalidInputError(
                f"file: {place} is cut short or damaged. Copy the file again, in binary mode."
            )
        word = pending[start:space].lstrip(b"\n").decode(errors="replace")
        if "\ufffd" in word:
            table.warnings.append("Some words are not UTF-8, and have \ufffd for their bad bytes.")
        table.add(word, np.frombuffer(pending, "<f4", table.dimensions, space + 1), place)
        start = space + 1 + size


def _read_text(stream: io.BufferedReader, table: _Table) -> None:
    text = TextFile(stream)
    for number, line in text:
        # Not `split()`: real vocabularies have words that are made of other kinds of space.
        fields = list(filter(None, line.replace("\t", " ").split(" ")))
        if not line.strip():
            continue
        if not table.dimensions and _HEADER.fullmatch(line):
            table.expect(*map(int, fields))
            continue
        if not table.dimensions:
            table.expect(None, len(fields) - 1)
        word, values = fields[: -table.dimensions], fields[-table.dimensions :]
        if not word or (len(word) > 1 and _NUMBER.fullmatch(word[-1])):
            raise InvalidInputError(
                f"file: line {number} has {len(fields) - 1} values, not {table.dimensions}."
            )
        table.add("_".join(word), _parse_vector(values, number), f"line {number}")
    table.warnings += text.warnings


def _parse_vector(values: list[str], line: int) -> Floats:
    try:
        return np.array(values, np.float64)
    except ValueError:
        wrong = next(value for value in values if not _NUMBER.fullmatch(value))
        raise InvalidInputError(
            f"file: line {line} has {wrong[:30]!r} where a number such as -0.25 belongs. "
            "Each line must be a word and then its numbers, with spaces between."
        ) from None
