"""Splits text of any script into words, and gives each a 64-bit key.

Classifiers need no linguistic tokenizer, so they work in every language. A token is a run of
letters and digits, or else one symbol, or one character of a script written without spaces.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import regex

from syntagma.core.arrays import Array, Ints, code_points, kernel
from syntagma.text.normalize import fold
from syntagma.text.splitting import UNSPACED_SCRIPTS

SPACE, INVISIBLE, MARK, LETTER, UNSPACED, SYMBOL, FLAG, PUNCTUATION, STOP = range(9)

_CHARACTERS = (  # later rows win, and what no row names is a symbol
    (PUNCTUATION, r"\p{P}"),
    (LETTER, r"\p{L}\p{N}_"),
    (UNSPACED, UNSPACED_SCRIPTS),
    (STOP, r"\p{Terminal_Punctuation}()\[\]–—…"),
    (FLAG, r"\p{Regional_Indicator}"),
    (MARK, r"\p{M}\p{Emoji_Modifier}"),
    (INVISIBLE, r"\p{Default_Ignorable_Code_Point}"),
    (SPACE, r"\s\p{Cc}\u200b"),
)
_APOSTROPHES = (ord("'"), ord("’"))
_JOINER = 0x200D

_BATCH_CHARACTERS = 500_000
_BATCH_TEXTS = 2000

HASH_START = np.uint64(0xCBF29CE484222325)
HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Tokens:
    """The tokens of a batch. Offsets index `text`, which is the batch joined by line breaks."""

    text: str
    points: Array  # the code points of `text`
    starts: Ints
    ends: Ints
    kinds: Array
    keys: Array
    rows: Ints  # the text that each token is from

    def __len__(self) -> int:
        return len(self.keys)

    def spelling(self, first: int, last: int) -> str:
        return " ".join(self.text[self.starts[first] : self.ends[last]].split())


def tokenize(texts: Sequence[str]) -> Tokens:
    return _split([fold(text) for text in texts])


def tokenize_in_place(text: str) -> tuple[Tokens, Ints, Ints]:
    """Tokenize, and find the start and end of each token in the text as it was before folding."""
    if text.isascii():
        tokens = tokenize([text])
        return tokens, tokens.starts, tokens.ends
    written = _split([text])
    spans = zip(written.starts.tolist(), written.ends.tolist(), strict=True)
    tokens = tokenize([text[start:end] for start, end in spans])
    one_text = replace(tokens, rows=np.zeros_like(tokens.rows))
    return one_text, written.starts[tokens.rows], written.ends[tokens.rows]


def batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """Pieces small enough for their n-grams to fit in memory. There is always at least one."""
    share = _BATCH_CHARACTERS // _BATCH_TEXTS
    sizes = np.cumsum([max(len(text), share) for text in texts]) // _BATCH_CHARACTERS
    cuts = (np.flatnonzero(np.diff(sizes)) + 1).tolist()
    return (texts[first:end] for first, end in pairwise([0, *cuts, len(texts)]))


def _split(texts: Sequence[str]) -> Tokens:
    text = "\n".join(texts)
    points = code_points(text)
    starts, ends, keys = _scan(points, _character_kinds()[points])
    text_ends = np.cumsum([len(text) + 1 for text in texts], dtype=np.int64)
    rows = np.repeat(np.arange(len(texts)), np.diff(starts.searchsorted(text_ends), prepend=0))
    return Tokens(text, points, starts, ends, _character_kinds()[points[starts]], keys, rows)


@cache
def _character_kinds() -> Array:
    everything = np.arange(0x110000, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")
    kinds = np.full(len(everything), SYMBOL, np.uint8)
    for kind, characters in _CHARACTERS:
        for run in regex.finditer(f"[{characters}]+", everything):
            kinds[run.start() : run.end()] = kind
    return kinds


@kernel
def _scan(points: Array, kinds: Array) -> tuple[Ints, Ints, Array]:
    starts, ends = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
    keys = np.empty(len(points), np.uint64)
    count = start = 0
    while start < len(points):
        first = kinds[start]
        if first in (SPACE, INVISIBLE):
            start += 1
            continue
        key, end = HASH_START, start
        while end < len(points):
            kind = kinds[end]
            if not (
                end == start
                or kind == first == LETTER
                or kind in (MARK, INVISIBLE)
                or (kind == first == SYMBOL and points[end - 1] == _JOINER)
                or (kind == first == FLAG and end == start + 1)
                or (first == LETTER and points[end] in _APOSTROPHES and _is_clitic(kinds, end + 1))
            ):
                break
            if kind != INVISIBLE:
                key = (key ^ (key >> np.uint64(32)) ^ np.uint64(points[end])) * HASH_FACTOR
            end += 1
        starts[count], ends[count], keys[count] = start, end, key ^ (key >> np.uint64(29))
        count += 1
        start = end
    return starts[:count], ends[:count], keys[:count]


@kernel
def _is_clitic(kinds: Array, position: int) -> bool:
    """One or two letters stay with the word before an apostrophe: "didn't", but "l ' hôtel"."""
    letters = 0
    while position < len(kinds) and kinds[position] in (LETTER, MARK) and letters < 3:
        letters += kinds[position] == LETTER
        position += 1
    return 1 <= letters <= 2
