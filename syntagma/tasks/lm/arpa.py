"""Reads and writes ARPA files, the text format that KenLM, SRILM and their like share."""

import re
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.decoding import open_bytes
from syntagma.formats.files.model_text import ModelText
from syntagma.numeric.ragged import starts_of
from syntagma.tasks.lm.arpa_preamble import read_remark, refuse_other_formats, write_remark
from syntagma.tasks.lm.counting import Level, index_ngrams
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.model import MAX_ORDER, LanguageModel, ModelConfig
from syntagma.tasks.lm.preprocessing import PRETOKENIZED, Splitting
from syntagma.tasks.lm.trie import LogEstimate, trie_arrays
from syntagma.tasks.lm.vocabulary import END, RESERVED, START, UNKNOWN, Vocabulary
from syntagma.tasks.lm.weights import LARGEST

MISSING_WORD = -100.0  # KenLM's score for <unk> in a file that lacks it
LOG_ZERO = -99.0  # the format's spelling of a zero probability

_HEADING = re.compile(rb"^[ \t]*\\(data\\|end\\|\d{1,4}-grams:)[ \t]*\n", re.MULTILINE)
_DECLARATION = re.compile(rb"ngram\s+(\d{1,4})\s*=\s*(\d{1,18})")
_FIELD = re.compile(rb"[^ \t\n]+")  # a form feed or a vertical tab is part of a word
_PAGE_BREAK = re.compile(rb"^[ \t\f\v]+$", re.MULTILINE)
_LINES_AT_ONCE = 50_000


class _Entries(NamedTuple):
    words: Ints  # [entries, order]
    probabilities: Floats  # [entries]
    backoffs: Floats  # [entries]
    line_numbers: Ints  # [entries]


def read_arpa(path: Path, progress: Progress) -> Trained:
    reader = _Reader(progress)
    with open_bytes(path) as stream:
        refuse_other_formats(stream.peek())
        # Escapes keep two damaged words apart, where U+FFFD could make one word of them.
        text = ModelText(stream, "backslashreplace")
        for chunk in text.chunks():
            reader.feed(chunk.encode().replace(b"\r", b"\n"))
    if not reader.ended:
        fault = "stops before its \\end\\ line" if reader.started else "has no \\data\\ line"
        raise _invalid(f"The file {fault}, so it is not a whole ARPA file.")
    progress(0.8, "indexing n-grams")
    vocabulary = Vocabulary.of(reader.words)
    warnings = list(text.warnings)
    levels, estimates = _assemble(reader.orders, len(vocabulary), warnings)
    arrays = {**trie_arrays(levels, estimates), "vocabulary": vocabulary.spellings}
    metrics = {"ngram_counts": [len(level) for level in levels]}
    splitting = reader.preprocessing.splitting
    if splitting is Splitting.WHITESPACE and vocabulary.has_feeds:
        splitting = Splitting.BLANKS
    config = ModelConfig(
        order=len(levels), splitting=splitting, lowercase=reader.preprocessing.lowercase
    )
    return Trained(Artifact(config, arrays), metrics, tuple(warnings))


class _Reader:
    def __init__(self, progress: Progress) -> None:
        self.started = self.ended = False
        self.preprocessing = PRETOKENIZED
        self.words: list[bytes] = []  # those that are not reserved, in order of id
        self._ids = {word: number for number, word in enumerate(RESERVED)}
        self.orders: list[_Entries] = []  # the sections that are complete
        self._declared: list[int] = []
        self._order = 0  # of the present section
        self._blocks: list[_Entries] = []
        self._line = 1
        self._progress = progress

    def feed(self, lines: bytes) -> None:
        first, *rest = _HEADING.split(lines) if b"\\" in lines else [lines]
        self._read_body(first)
        for heading, body in zip(rest[::2], rest[1::2], strict=True):
            self._open_section(heading.decode())
            self._line += 1
            self._read_body(body)
        self._progress(0.8 * min(self._line / (sum(self._declared) + 100), 1), "reading n-grams")

    def _open_section(self, heading: str) -> None:
        if not self.started:
            expected = "data\\"
        else:
            self._close_section()
            self._order += 1
            expected = f"{self._order}-grams:" if self._order <= len(self._declared) else "end\\"
        if heading != expected or self.ended:
            wanted = "nothing more" if self.ended else f"\\{expected}"
            raise _invalid(f"Line {self._line} is \\{heading}, where {wanted} should come.")
        self.started, self.ended = True, heading == "end\\"

    def _close_section(self) -> None:
        if not self._declared:
            raise _invalid(f"The header before line {self._line} has no `ngram 1=COUNT` line.")
        if self._blocks:
            entries = _Entries(*map(np.concatenate, zip(*self._blocks, strict=True)))
            if len(entries.words) != self._declared[self._order - 1]:
                raise _invalid(
                    f"The header declares {self._declared[self._order - 1]:,} {self._order}-grams, "
                    f"but {len(entries.words):,} stand before line {self._line}."
                )
            if self._order == 1 and b"<UNK>" in self._ids and UNKNOWN not in entries.words:
                self._take_as_unknown(b"<UNK>", entries.words)
            self.orders.append(entries)
            self._blocks = []

    def _take_as_unknown(self, spelling: bytes, unigrams: Ints) -> None:
        old = self._ids[spelling]
        self.words.remove(spelling)
        self._ids = {word: number for number, word in enumerate([*RESERVED, *self.words])}
        self._ids[spelling] = UNKNOWN
        unigrams[unigrams == old] = UNKNOWN
        unigrams[unigrams > old] -= 1

    def _read_body(self, body: bytes) -> None:
        if self.ended:
            if body.strip():
                raise _invalid(f"There is more text after \\end\\, from line {self._line} on.")
        elif self._order:
            self._blocks.append(self._read_entries(body))
        elif self.started:
            for number, line in enumerate(body.split(b"\n"), self._line):
                if line.strip():
                    self._declare(line.strip(), number)
        else:
            for line in body.split(b"\n"):
                refuse_other_formats(line)
                self.preprocessing = read_remark(line) or self.preprocessing
        self._line += body.count(b"\n")

    def _declare(self, line: bytes, number: int) -> None:
        order = len(self._declared) + 1
        declaration = _DECLARATION.fullmatch(line)
        if not declaration or int(declaration[1]) != order:
            raise _invalid(f"Line {number} should be `ngram {order}=COUNT`, or `\\1-grams:`.")
        if order > MAX_ORDER:
            raise _invalid(f"Line {number} declares order {order}. The highest is {MAX_ORDER}.")
        self._declared.append(int(declaration[2]))

    def _learn(self, spellings: list[bytes]) -> None:
        for spelling in spellings:
            if spelling not in self._ids:
                self._ids[spelling] = len(RESERVED) + len(self.words)
                self.words.append(spelling)

    def _read_entries(self, body: bytes) -> _Entries:
        order = self._order
        has_feeds = b"\f" in body or b"\v" in body
        if has_feeds:
            body = _PAGE_BREAK.sub(b"", body)
        widths = _fields_per_line(body)
        numbers = (self._line + np.flatnonzero(widths)).astype(np.int32)
        widths = widths[widths > 0]
        _require(
            (widths == order + 1) | (widths == order + 2),
            numbers,
            f"should have a log probability, {order} word(s) and perhaps a back-off weight",
        )
        fields = np.array(_FIELD.findall(body) if has_feeds else body.split(), object)
        firsts = np.cumsum(widths) - widths
        spellings = fields[(firsts[:, None] + 1 + np.arange(order)).ravel()].tolist()
        if order == 1:
            self._learn(spellings)
        ids = np.fromiter(map(self._ids.get, spellings, repeat(-1)), np.int32).reshape(-1, order)
        _require(ids.min(axis=1) >= 0, numbers, "has a word that is not among the 1-grams")

        probabilities = _numbers(fields[firsts], numbers)
        _require(probabilities <= 0, numbers, "needs a log probability of 0 or less")
        backoffs, given = np.zeros(len(firsts), np.float32), widths == order + 2
        backoffs[given] = _numbers(fields[firsts[given] + order + 1], numbers[given])
        _require(backoffs <= LARGEST, numbers, f"needs a back-off weight of at most {LARGEST:g}")
        return _Entries(ids, probabilities, backoffs, numbers)


def _fields_per_line(body: bytes) -> Ints:
    text = np.frombuffer(body, np.uint8)
    is_gap = (text == ord(" ")) | (text == ord("\t")) | (text == ord("\n"))
    field_ends = np.flatnonzero(is_gap[1:] & ~is_gap[:-1])
    return np.diff(np.searchsorted(field_ends, np.flatnonzero(text == ord("\n"))), prepend=0)


def _numbers(fields: Array, line_numbers: Ints) -> Floats:
    try:
        with np.errstate(over="ignore"):
            return fields.astype(np.float64).astype(np.float32)
    except ValueError:
        fits = np.array([_is_number(field) for field in fields])
        line, field = line_numbers[fits.argmin()], fields[fits.argmin()].decode()
        raise _invalid(f"Line {line} has {field[:40]!r} where a number should be.") from None


def _is_number(field: bytes) -> bool:
    try:
        float(field)
    except ValueError:
        return False
    return True


def _require(holds: Array, line_numbers: Ints, fault: str) -> None:
    if not holds.all():
        raise _invalid(f"Line {line_numbers[holds.argmin()]} {fault}.")


def _invalid(detail: str) -> InvalidInputError:
    return InvalidInputError(detail, code="invalid_arpa")


def _assemble(
    orders: list[_Entries], words: int, warnings: list[str]
) -> tuple[list[Level], list[LogEstimate]]:
    """Count the entries as if they were sentences, which also finds every n-gram inside them.

    Pruning tools leave some of those out. They get the probability that backing off gives them.
    """
    tokens = np.concatenate([entries.words.ravel() for entries in orders])
    opens = np.zeros(len(tokens), np.bool_)
    bounds = starts_of([entries.words.size for entries in orders])
    firsts = [slice(bounds[n - 1], bounds[n], n) for n in range(1, len(orders) + 1)]
    for of_order in firsts:
        opens[of_order] = True

    levels, estimates = [], []
    probabilities, backoffs = np.full(words, MISSING_WORD, np.float32), np.zeros(1, np.float32)
    indexed = index_ngrams(tokens, opens, words, len(orders))
    for entries, of_order, (level, ngram_at) in zip(orders, firsts, indexed, strict=True):
        ngrams = ngram_at[of_order]
        once = np.bincount(ngrams)[ngrams] == 1
        _require(once, entries.line_numbers, "has an n-gram that a later line repeats")
        probabilities = backoffs[level.prefixes] + probabilities[level.suffixes]
        probabilities[ngrams] = entries.probabilities
        levels.append(level)
        estimates.append(LogEstimate(probabilities, backoffs))
        backoffs = np.zeros(len(level), np.float32)
        backoffs[ngrams] = entries.backoffs
    estimates[0].probabilities[START] = -np.inf
    for word in (UNKNOWN, END):
        if word not in orders[0].words:
            name = RESERVED[word].decode()
            warnings.append(f"The file has no {name}, so {name} scores {MISSING_WORD:g}.")
    return levels, estimates


def write_arpa(model: TokenPredictor) -> Iterator[bytes]:
    if not isinstance(model, LanguageModel):
        raise InvalidInputError("format: an ARPA file holds n-grams, and this model has none.")
    trie = model.trie
    if remark := write_remark(model.preprocessing):
        yield remark
    yield b"\\data\\\n" + b"".join(b"ngram %d=%d\n" % pair for pair in enumerate(trie.sizes, 1))
    spellings = np.array(model.vocabulary.words(), object)
    links = list(trie.links())
    for depth, size in enumerate(trie.sizes):
        yield b"\n\\%d-grams:\n" % (depth + 1)
        inner = depth + 1 < trie.order
        layout = b"%.8g\t" + b" ".join([b"%s"] * (depth + 1)) + (b"\t%.8g\n" if inner else b"\n")
        for first in range(0, size, _LINES_AT_ONCE):
            end = min(first + _LINES_AT_ONCE, size)
            nodes = (depth, trie.starts[depth] + first, trie.starts[depth] + end)
            columns = [_printable(trie.probabilities.between(*nodes))]
            columns += [spellings[ids].tolist() for ids in _words(links[:depth], first, end)]
            columns += [_printable(trie.backoffs.between(*nodes))] if inner else []
            yield b"".join(map(layout.__mod__, zip(*columns, strict=True)))
    yield b"\n\\end\\\n"


def _words(links: list[tuple[Ints, Ints]], first: int, end: int) -> list[Ints]:
    """The first, second, ... words of a run of n-grams, given the links up to their order."""
    ngrams: Ints = np.arange(first, end)
    backwards = []
    for prefixes, last_words in reversed(links):
        backwards.append(last_words[ngrams])
        ngrams = prefixes[ngrams]
    return [ngrams, *reversed(backwards)]


def _printable(values: Floats) -> list[float]:
    printable: list[float] = np.where(values == -np.inf, LOG_ZERO, values).tolist()
    return printable
