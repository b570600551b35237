"""What a segment knows of its documents' words, in version 2 of the terms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.ragged import read_only
from syntagma.tasks.search.filters import field_bounds, metadata_values
from syntagma.tasks.search.phrases import (
    MAX_FIELDS,
    PHRASE_END,
    WORD_END,
    build_cells,
    code_spelling,
    merge_cells,
)
from syntagma.tasks.search.postings import Postings
from syntagma.tasks.search.spellings import Spellings
from syntagma.text.search_words import Chunk, Word, WordReader, reader_for, split_chunks
from syntagma.text.word_cache import WordCache

TERMS_VERSION = 2

_LEAST_WEIGHT, _MOST_WEIGHT = 0.01, 100

# A key is one of these, the term, NUL, and the number of its field. The text is field 0.
STEM, SPELLING, MARK = b"s", b"w", b"m"


def check_fields(fields: Mapping[str, float]) -> None:
    if len(fields) >= MAX_FIELDS:
        raise InvalidInputError(f"fields: at most {MAX_FIELDS - 1} can be searched; name fewer.")
    for name, weight in fields.items():
        try:
            field_bounds(name)
        except InvalidInputError as error:
            raise InvalidInputError(f"fields: {error.detail}.") from None
        if not _LEAST_WEIGHT <= weight <= _MOST_WEIGHT:
            raise InvalidInputError(
                f"fields: the weight of {name!r} must be from {_LEAST_WEIGHT} to {_MOST_WEIGHT}. "
                "The text's weight is 1."
            )


@dataclass(frozen=True)
class Scheme:
    """What a collection searches, and how it reads it."""

    language: str
    fields: Mapping[str, float] = field(default_factory=dict)  # metadata, with weights

    @property
    def reader(self) -> WordReader:
        return reader_for(self.language)

    @cached_property
    def weights(self) -> list[float]:
        return [1.0, *(self.fields[name] for name in sorted(self.fields))]

    def metadata_texts(self, metadata: Mapping[str, Any]) -> list[str]:
        """The strings and numbers of each searched field. No phrase runs from one to the next."""
        values: dict[str, list[str]] = {name: [] for name in sorted(self.fields)}
        for name, value in metadata_values(metadata) if values else ():
            if name in values and value is not None and not isinstance(value, bool):
                values[name].append(str(value))
        return ["; ".join(own) for own in values.values()]


@dataclass(frozen=True, eq=False)
class Keywords:
    terms: Postings
    cells: Ints  # uint64; see `phrases`
    lengths: Ints  # int32 [rows, fields], in words

    @classmethod
    def build(cls, texts_by_row: Sequence[Sequence[str]], reader: WordReader) -> Self:
        entries, fields = _entries_of(reader), len(texts_by_row[0])
        keys_by_row, stems, spellings = [], [], []
        for texts in texts_by_row:
            keys: list[bytes] = []
            for number, text in enumerate(texts):
                found = map(entries.__getitem__, split_chunks(text))
                own_keys, own_stems, own_spellings = zip(_NO_ENTRY, *found, strict=True)
                in_text = chain.from_iterable(own_keys)
                keys += (key[:-1] + bytes([number]) for key in in_text) if number else in_text
                stems.append(b"".join(own_stems))
                spellings.append(b"".join(own_spellings))
            keys_by_row.append(keys)
        lengths = np.array([own.count(WORD_END) for own in stems], np.int32).reshape(-1, fields)
        cells = build_cells(stems, spellings, fields)
        return cls(Postings.build(keys_by_row), cells, read_only(lengths))

    @classmethod
    def merge(cls, parts: Sequence[Self], new_rows: Sequence[Ints]) -> Self:
        """As `Postings.merge`."""
        lengths = np.concatenate([part.lengths for part in parts])[np.concatenate(new_rows) >= 0]
        return cls(
            Postings.merge([part.terms for part in parts], new_rows),
            merge_cells([part.cells for part in parts], new_rows),
            read_only(lengths),
        )

    @cached_property
    def arrays(self) -> tuple[Ints, ...]:
        """As kernels take them."""
        terms = self.terms
        keys = terms.keys
        return keys.content, keys.starts, terms.starts, terms.rows, terms.counts, self.cells

    @cached_property
    def spellings(self) -> Spellings:
        return Spellings(self.terms, SPELLING)


def term_key(kind: bytes, term: bytes) -> bytes:
    """How the keys of a term start, whatever their field."""
    return kind + term + b"\0"


class _Entry(NamedTuple):
    """What one chunk of text adds to the index."""

    keys: tuple[bytes, ...]  # for field 0
    stems: bytes
    spellings: bytes


_NO_ENTRY = _Entry((), b"", b"")


@cache
def _entries_of(reader: WordReader) -> WordCache[_Entry]:
    def entry(written: str) -> _Entry:
        if written[-1] in ",.;:" and written[:-1].isalpha():  # most new chunks are known words
            keys, stems, spellings = entries[written[:-1]]
            return _Entry(keys, stems + PHRASE_END, spellings + PHRASE_END)
        return _entry(reader.chunk(written))

    entries = WordCache(entry, capacity=100_000)
    return entries


def _entry(chunk: Chunk) -> _Entry:
    keys = [key for word in chunk.words for key in _keys(word)]
    known = set(keys)  # "men's" has the stem of "mens" already
    keys += (key for _, word in chunk.compounds for key in _keys(word) if key not in known)
    ending = PHRASE_END if chunk.ends_phrase else b""
    return _Entry(
        tuple(key + b"\0" for key in keys),
        b"".join([word.stem + WORD_END for word in chunk.words]) + ending,
        b"".join([code_spelling(word.spelling) + WORD_END for word in chunk.words]) + ending,
    )


def _keys(word: Word) -> Iterator[bytes]:
    yield term_key(STEM, word.stem)
    yield term_key(SPELLING, word.spelling)
    if word.mark:
        yield term_key(MARK, word.mark)
    version = word.stem
    while word.is_number and (version := version.rpartition(b".")[0]):  # 17.2 is found by 17
        yield term_key(STEM, version)
