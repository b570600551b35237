"""Marks the words that a query and a text share, which a small network is slow to learn to see."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.neural.transformer.pieces import Pieces
from syntagma.neural.transformer.windows import MARK, Reading
from syntagma.text.normalize import normalize

_SAME_START, _SAME_WORD, _SAME_PHRASE = 1, 2, 3
_WORD = re.compile(r"[^\W_]+")
_STEM_LETTERS = 5


def marked_windows(pieces: Pieces, query: str, text: str, size: int) -> Iterator[Reading]:
    """The query beside each window of the text, each marked against the other."""
    return marked_as_written(pieces, normalize(query), normalize(text), size)


def marked_as_written(
    pieces: Pieces, query: str, text: str, size: int, *, cased: bool = False
) -> Iterator[Reading]:
    """For a caller that needs offsets into the text, and so normalises both texts itself."""
    alone = pieces.read(query)
    whole = pieces.read_pair(query, text, cased=cased)
    kept = whole.head - pieces.read_pair("", "").head
    for window in whole.parts(size):
        if len(window.offsets):
            start, end = window.offsets[0, 0], window.offsets[-1, 1]
            passage = text[start:end]
            window.rows[window.text, MARK] = _marks(passage, query)[window.offsets[:, 1] - start]
            asked = _marks(query, passage)[alone.offsets[:kept, 1]]
            window.rows[alone.head : alone.head + kept, MARK] = asked
        yield window


def _marks(text: str, other: str) -> Ints:
    """By the offset at which a piece of `text` may end: how closely `other` repeats its word."""
    other_words = [word.lower() for word in _WORD.findall(other)]
    other_stems = [_stem(word) for word in other_words]
    words, stems, phrases = set(other_words), set(other_stems), set(pairwise(other_stems))

    found = list(_WORD.finditer(text))
    own = ["", *(_stem(word[0].lower()) for word in found), ""]
    marks = np.zeros(len(text) + 1, np.int64)
    for word, before, stem, after in zip(found, own, own[1:], own[2:], strict=False):
        if stem in stems:
            mark = _SAME_WORD if word[0].lower() in words else _SAME_START
            in_phrase = (before, stem) in phrases or (stem, after) in phrases
            marks[word.start() + 1 : word.end() + 1] = _SAME_PHRASE if in_phrase else mark
    return marks


def _stem(word: str) -> str:
    """Crude, but it suits most languages and never changes, as a stored model needs."""
    return (word.removesuffix("s") or word)[:_STEM_LETTERS] if word.isalpha() else word
