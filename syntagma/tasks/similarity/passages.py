"""Cuts documents into passages, each short enough for one vector to speak for all of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from syntagma.core.arrays import Ints
from syntagma.numeric.fixed_point import quantize
from syntagma.numeric.ragged import starts_of
from syntagma.tasks.similarity.encoder import Encoder

PASSAGE_LENGTH = 1000  # characters
_SHORTEST_LIMIT = 16

# Where to cut, best first: between paragraphs, sentences, lines, words.
_BREAKS = [
    re.compile(pattern) for pattern in (r"\n\r?\n", r"[.!?…][\"'”’)\]]?\s|[。！？]", r"\n", r"\s")
]


@dataclass(frozen=True, slots=True)
class Passages:
    """A text's passages, which cover it without gaps. Even an empty text has one."""

    bounds: Sequence[int]  # [passages + 1], in code points
    vectors: Ints  # int16 [passages, dimensions]


def split(text: str, limit: int = PASSAGE_LENGTH) -> list[int]:
    """The bounds of pieces of at most `limit` characters, and of about equal length."""
    bounds = [0]
    while (left := len(text) - bounds[-1]) > limit:
        even_share = left // -(-left // limit)
        bounds.append(_cut(text, bounds[-1], even_share, limit))
    return [*bounds, len(text)]


def _cut(text: str, start: int, length: int, limit: int) -> int:
    earliest, latest = start + length // 2, start + min(limit, length * 3 // 2)
    for pattern in _BREAKS:
        if cuts := [found.end() for found in pattern.finditer(text, earliest, latest)]:
            return min(cuts, key=lambda cut: abs(cut - start - length))
    return start + length


def pieces(text: str, bounds: Sequence[int]) -> list[str]:
    return [text[start:end] for start, end in pairwise(bounds)]


def encode_passages(
    encoder: Encoder, texts: Sequence[str], limit: int = PASSAGE_LENGTH
) -> list[Passages]:
    bounds = [_readable_bounds(encoder, text, limit) for text in texts]
    passages = [
        piece for text, own in zip(texts, bounds, strict=True) for piece in pieces(text, own)
    ]
    vectors = quantize(encoder.encode(passages))
    rows = pairwise(starts_of([len(own) - 1 for own in bounds]).tolist())
    return [
        Passages(own, vectors[first:end]) for own, (first, end) in zip(bounds, rows, strict=True)
    ]


def _readable_bounds(encoder: Encoder, text: str, limit: int) -> list[int]:
    """Split further any passage that the encoder would not read to its end."""
    first_bounds = split(text, limit)
    passages = pieces(text, first_bounds)
    bounds = [0]
    for passage, truncated in zip(passages, encoder.truncates(passages), strict=True):
        start = bounds[-1]
        if truncated and len(passage) > _SHORTEST_LIMIT:
            inner = _readable_bounds(encoder, passage, len(passage) * 3 // 4)
            bounds.extend(start + end for end in inner[1:])
        else:
            bounds.append(start + len(passage))
    return bounds
