"""Shows a transformer which two spans of a sentence it is asked about."""

from typing import NamedTuple

from syntagma.neural.transformer.pieces import Pieces
from syntagma.neural.transformer.windows import MARK, Reading
from syntagma.tasks.relations.passages import PairInContext

POOLS = 4  # the earlier span, the later one, the stretch from one to the other, and the sentence

_EARLIER, _LATER, _BETWEEN = 1, 2, 3


class MarkedPair(NamedTuple):
    reading: Reading
    pools: tuple[slice, ...]  # the rows whose mean states describe the pair
    is_swapped: bool  # whether `b` comes before `a`


def marked(pieces: Pieces, pair: PairInContext) -> MarkedPair:
    """The marks follow the order of the text, so one pass scores both directions."""
    sentence = pieces.read_words(pair.words)
    reading = sentence.reading
    bounds = [*sentence.firsts.tolist(), reading.text.stop]
    earlier, later = (
        slice(bounds[own.first], max(bounds[own.end], bounds[own.first] + 1))
        for own in sorted((pair.a, pair.b))
    )
    stretch = slice(earlier.start, max(earlier.stop, later.stop))
    for rows, mark in ((stretch, _BETWEEN), (earlier, _EARLIER), (later, _LATER)):
        reading.rows[rows, MARK] = mark
    return MarkedPair(reading, (earlier, later, stretch, slice(0, len(reading))), pair.b < pair.a)
