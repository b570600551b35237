"""A question beside each window of its context, with every piece's place in the context as sent."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.neural.transformer.pieces import Pieces
from syntagma.neural.transformer.windows import Reading
from syntagma.tasks.answering.context import Context
from syntagma.tasks.reranking.shared_words import marked_as_written
from syntagma.tasks.reranking.windowed import QUERY_CHARACTERS
from syntagma.text.normalize import normalize
from syntagma.text.typography import plain

LONGEST_ANSWER = 64  # pieces

_CHARACTERS_A_PIECE = 4  # a little under the usual, so that most stretches fit one window
# From Thai onwards, most scripts write no spaces, so an answer may start at any of their letters.
_SPACED_LETTER = r"[^\W\d_\u0e00-\u1dff\u2e80-\U0010ffff]"
_UNBREAKABLE = re.compile(
    rf"""https?://\S{{0,100}}[\w/]
      | (?<![\w.+-])[\w.+-]{{1,64}}@[\w-]{{1,64}}(?:\.[\w-]{{1,64}}){{1,4}}
      | {_SPACED_LETTER}{{2,}}
      | \d+(?:[.,:]\d+)*""",
    re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class ContextWindow:
    """The arrays have a value for each of the context's pieces in this window."""

    reading: Reading
    starts: Ints
    ends: Ints
    can_start: Array  # false inside a word, a number or an address
    can_end: Array


def question_as_read(question: str) -> str:
    return normalize(plain(question[:QUERY_CHARACTERS]))


def context_windows(
    pieces: Pieces, question: str, context: Context, size: int, fullness: float = 1
) -> Iterator[ContextWindow]:
    """`fullness` is about the share of each window to fill. A context may have no windows."""
    asked = question_as_read(question)
    for first, last in context.stretches(round(fullness * size * _CHARACTERS_A_PIECE)):
        text = context.text[first:last]
        is_edge = np.ones(len(text) + 1, np.bool_)
        for run in _UNBREAKABLE.finditer(text):
            is_edge[run.start() + 1 : run.end()] = False
        for reading in marked_as_written(pieces, asked, text, size, cased=True):
            if len(reading.offsets):
                starts, ends = reading.offsets.T
                as_sent = context.starts_as_sent(first + starts), context.ends_as_sent(first + ends)
                yield ContextWindow(reading, *as_sent, is_edge[starts], is_edge[ends])
