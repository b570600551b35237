"""The words that a language model knows, and compiled look-up from text to their ids.

A "line" is one sentence whose tokens are separated by ASCII white space, as KenLM reads it. The
words of an ARPA file may hold a form feed or a vertical tab; in such a vocabulary those two do not
separate tokens.
"""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.top_k import largest
from syntagma.text.vocabulary import number_tokens

UNKNOWN, START, END = 0, 1, 2
RESERVED = (b"<unk>", b"<s>", b"</s>")

_LINE_END = 0xFF  # no UTF-8 text holds this byte
_SPACE = 0x20
_FEEDS = (b"\f", b"\v")
_MARKERS = (b" start", b" end")  # with a space, so that no text can spell them


class Vocabulary:
    def __init__(self, spellings: Array) -> None:
        """Take the UTF-8 of every word in order of id, each followed by a space."""
        self.spellings = spellings
        self._starts = np.append(0, np.flatnonzero(spellings == _SPACE) + 1)
        listed = spellings.tobytes()
        _check(listed)
        self.has_feeds = any(feed in listed for feed in _FEEDS)
        # A secret seed keeps an imported model from choosing words that all collide.
        self._seed = secrets.randbits(63)
        self._slots, self._tails = _build_slots(spellings, self._starts, self._seed)

    @classmethod
    def of(cls, words: Iterable[bytes]) -> Self:
        """The reserved words, followed by these."""
        return cls(np.frombuffer(b" ".join([*RESERVED, *words, b""]), np.uint8))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, word: int) -> str:
        return self.spellings[self._starts[word] : self._starts[word + 1] - 1].tobytes().decode()

    def words(self) -> list[bytes]:
        return self.spellings.tobytes().split(b" ")[:-1]

    def encode(self, lines: Iterable[str]) -> Ints:
        """The ids of all lines, each between START and END. Reserved words read as UNKNOWN."""
        text = bytes([_LINE_END]).join([*map(str.encode, lines), b""])
        for feed in () if self.has_feeds else _FEEDS:
            text = text.replace(feed, b" ")
        table = (self.spellings, self._starts, self._slots, self._tails, self._seed)
        return _encode(np.frombuffer(text, np.uint8), *table)


def _check(spellings: bytes) -> None:
    *words, rest = spellings.split(b" ")
    has_gaps = any(gap in spellings for gap in (b"  ", b"\t", b"\r", b"\n"))
    if tuple(words[:3]) != RESERVED or rest or has_gaps:
        raise InvalidArtifactError("The vocabulary is not a list of words that starts with <unk>.")
    if len(set(words)) < len(words):
        raise InvalidArtifactError("The vocabulary holds a word twice.")
    try:
        spellings.decode()
    except UnicodeDecodeError:
        raise InvalidArtifactError("The vocabulary is not UTF-8.") from None


def learn_vocabulary(
    lines: Sequence[str], min_count: int = 1, max_size: int | None = None
) -> tuple[Vocabulary, Ints]:
    """Number the words from the most frequent down, and return the lines as `encode` would."""
    first_seen, tokens = number_tokens(chain.from_iterable(_split(lines)))
    words = list(first_seen)
    counts = np.bincount(tokens)
    counts[[first_seen[word] for word in (*RESERVED, *_MARKERS) if word in first_seen]] = 0
    kept = largest(counts, len(words) if max_size is None else max_size, above=min_count - 1)
    ids = np.full(len(words), UNKNOWN, np.int32)
    ids[kept] = np.arange(len(kept)) + len(RESERVED)
    ids[: len(_MARKERS)] = START, END
    return Vocabulary.of(words[word] for word in kept), ids[tokens[len(_MARKERS) :]]


def _split(lines: Sequence[str]) -> Iterator[Sequence[bytes]]:
    yield _MARKERS
    for line in lines:
        yield [_MARKERS[0], *line.encode().split(), _MARKERS[1]]


@kernel
def _is_gap(byte: int) -> bool:
    return (byte == _SPACE) | (byte == 9) | (byte == 10) | (byte == 13) | (byte == _LINE_END)


@kernel
def _mix(state: int, byte: int) -> int:
    return (state ^ byte) * 0x2545F4914F6CDD1D


@kernel
def _build_slots(spellings: Array, starts: Ints, seed: int) -> tuple[Ints, Ints]:
    """An open-addressing table of ids, where UNKNOWN is empty; and each word's last eight bytes."""
    size = 2
    while size < 3 * len(starts):
        size *= 2
    slots, tails = np.zeros(size, np.int32), np.zeros(len(starts), np.int64)
    for word in range(END + 1, len(starts) - 1):
        state = seed
        for byte in spellings[starts[word] : starts[word + 1] - 1]:
            state, tails[word] = _mix(state, byte), tails[word] << 8 | byte
        slot = (state >> 32) & (size - 1)
        while slots[slot] != UNKNOWN:
            slot = (slot + 1) & (size - 1)
        slots[slot] = word
    return slots, tails


@kernel
def _encode(
    text: Array, spellings: Array, starts: Ints, slots: Ints, tails: Ints, seed: int
) -> Ints:
    """`text` ends with _LINE_END, which stops every inner loop."""
    tokens = np.empty(2 * len(text) + 1, np.int32)
    tokens[0] = START
    size, at = 1, 0
    while at < len(text):
        first, state, tail, byte = at, seed, 0, text[at]
        while not _is_gap(byte):
            state, tail, at = _mix(state, byte), tail << 8 | byte, at + 1
            byte = text[np.uint64(at)]
        if at > first:
            slot = (state >> 32) & (len(slots) - 1)
            word = slots[slot]
            while word != UNKNOWN:
                offset, back = starts[word] - first, at - 9  # the last byte before the tail
                if tails[word] == tail and starts[word + 1] - 1 == offset + at:
                    while back >= first and text[back] == spellings[offset + back]:
                        back -= 1
                    if back < first:
                        break
                slot = (slot + 1) & (len(slots) - 1)
                word = slots[slot]
            tokens[size] = word
            size += 1
        if byte == _LINE_END:
            tokens[size], tokens[size + 1] = END, START
            size += 2
        at += 1
    return tokens[: size - 1]
