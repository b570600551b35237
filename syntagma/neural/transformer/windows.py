"""A text as a transformer reads it, and its overlapping windows when it is too long for one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from syntagma.core.arrays import Ints

ID, SEGMENT, CASE, MARK = range(4)
COLUMNS = 4

_OVERLAP_SHARE = 8  # neighbouring windows share at least an eighth of their text


class Window(NamedTuple):
    rows: Ints  # [length, COLUMNS]
    kept: slice  # the rows whose states are taken from this window


@dataclass(frozen=True, slots=True)
class Reading:
    """The pieces of a text, after `head` and before `tail` rows that every window repeats.

    A task may set the column MARK, to point the network at some pieces.
    """

    rows: Ints  # [head + pieces + tail, COLUMNS]
    head: int
    tail: int
    offsets: Ints  # [pieces, 2]: where each starts and ends in the text

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def text(self) -> slice:
        return slice(self.head, len(self.rows) - self.tail)

    def windows(self, size: int) -> Iterator[Window]:
        """Together the kept rows are `rows`, each once, from where it has the most context."""
        if len(self) <= size:
            yield Window(self.rows, slice(0, len(self)))
            return
        spans = self._spans(size)
        for number, (start, end) in enumerate(spans):
            rows = self._part(start, end).rows
            first, last = 0, len(rows)
            if number > 0:
                first = self.head + (spans[number - 1][1] + start) // 2 - start
            if number < len(spans) - 1:
                last = self.head + (end + spans[number + 1][0]) // 2 - start
            yield Window(rows, slice(first, last))

    def parts(self, size: int) -> list[Self]:
        """Each window as a reading of its own."""
        if len(self) <= size:
            return [self]
        return [self._part(start, end) for start, end in self._spans(size)]

    def _spans(self, size: int) -> list[tuple[int, int]]:
        """As few as will do, and of equal length, so that none is a scrap without context."""
        pieces, room = len(self.offsets), max(size - self.head - self.tail, 1)
        overlap = room // _OVERLAP_SHARE
        count = max(-(-(pieces - overlap) // (room - overlap)), 1)
        bounds = [number * (pieces - overlap) // count for number in range(count + 1)]
        return [(bounds[number], bounds[number + 1] + overlap) for number in range(count)]

    def _part(self, start: int, end: int) -> Self:
        text = self.text
        rows = [self.rows[: text.start], self.rows[text][start:end], self.rows[text.stop :]]
        return type(self)(np.concatenate(rows), self.head, self.tail, self.offsets[start:end])
