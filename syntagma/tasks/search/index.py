"""A collection's index at one point in its sequence of changes.

It is a log-structured merge (O'Neil et al. 1996) of immutable segments: changes add a segment and
mark the rows that they replace, so their cost does not grow with the collection. Applying them
gives a new index, and searches that are under way keep the old one without any lock.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.work import batched
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.search.filters import Filter, Group
from syntagma.tasks.search.keywords import Keywords, Scheme
from syntagma.tasks.search.postings import MAX_ROWS
from syntagma.tasks.search.segment import Change, Segment
from syntagma.tasks.search.sketch import rotate
from syntagma.text.analyzer import Analyzer

_MAX_SEGMENT_BYTES = 64 * 2**20  # bounds the pause and the memory that one merge takes
_BATCH_ROWS = MAX_ROWS // 4
_BATCH_BYTES = 16 * 2**20


@dataclass(frozen=True)
class Part:
    """A segment, and which of its rows have not since been replaced or deleted."""

    segment: Segment
    live: Array  # bool [rows]

    @classmethod
    def whole(cls, segment: Segment) -> Self:
        return cls(segment, np.ones(len(segment), bool))

    @cached_property
    def documents(self) -> int:
        return int(np.count_nonzero(self.live))

    @cached_property
    def terms(self) -> int:
        return int(self.segment.lengths.sum(where=self.live))

    @cached_property
    def keywords(self) -> Keywords:
        assert self.segment.keywords is not None, "only version 2 of the terms has them"
        return self.segment.keywords

    @cached_property
    def field_totals(self) -> Ints:
        """[2, fields]: the words of live documents in each field, and how many have any."""
        lengths = self.keywords.lengths[self.live]
        return np.array([lengths.sum(axis=0), np.count_nonzero(lengths, axis=0)])

    @property
    def size(self) -> int:
        return self.segment.size * self.documents // len(self.segment)

    def without(self, origins: Ints) -> "Part":
        rows = self.segment.rows_of(origins)
        if not self.live[rows].any():
            return self
        live = self.live.copy()
        live[rows] = False
        return Part(self.segment, live)


@dataclass(frozen=True)
class Index:
    """Rows are numbered through all parts, so they ascend with the sequence."""

    parts: tuple[Part, ...] = ()
    sequence: int = 0  # of the last change applied

    def apply(self, changes: Iterable[Change], analyzer: Analyzer | Scheme) -> "Index":
        """Take in changes, which are in order of sequence and name each document once."""
        parts, sequence = list(self.parts), self.sequence
        for batch in batched(changes, _BATCH_BYTES, _size, _BATCH_ROWS):
            if known := [change.origin for change in batch if change.origin <= self.sequence]:
                origins = np.array(known)
                parts = [part.without(origins) for part in parts]
            if written := [change for change in batch if change.text is not None]:
                parts.append(Part.whole(Segment.build(written, analyzer)))
            parts, sequence = _compact(parts), batch[-1].sequence
        return Index(tuple(parts), sequence)

    @cached_property
    def documents(self) -> int:
        return sum(part.documents for part in self.parts)

    @cached_property
    def mean_length(self) -> float:
        return sum(part.terms for part in self.parts) / max(self.documents, 1)

    @cached_property
    def mean_lengths(self) -> list[float]:
        """Of the text, and of each searched field in the documents that have it. None is 0."""
        if not self.parts:
            return []
        words, documents = np.sum([part.field_totals for part in self.parts], axis=0)
        documents[0] = self.documents
        return [*map(float, words.clip(min=1) / documents.clip(min=1))]

    @cached_property
    def longest_part(self) -> int:
        return max((len(part.live) for part in self.parts), default=0)

    @cached_property
    def passages_per_row(self) -> float:
        return sum(len(part.segment.vectors) for part in self.parts) / max(len(self.live), 1)

    @cached_property
    def live(self) -> Array:
        return np.concatenate([np.zeros(0, bool), *(part.live for part in self.parts)])

    @cached_property
    def _starts(self) -> Ints:
        return offsets_of(part.segment for part in self.parts)

    @cached_property
    def placed(self) -> list[tuple[Part, slice]]:
        """Each part, with the rows that it holds."""
        spans = [slice(start, end) for start, end in pairwise(self._starts.tolist())]
        return list(zip(self.parts, spans, strict=True))

    def passing(self, conditions: Sequence[Filter]) -> Array:
        """Mark the live rows for which all conditions hold."""
        passing = self.live
        for condition in conditions:
            passing = passing & self._holding(condition)
        return passing

    def _holding(self, condition: Filter) -> Array:
        marks = np.zeros(len(self.live), bool)
        if isinstance(condition, Group):
            return condition.combine(map(self._holding, condition.members), marks)
        bounds = condition.bounds()
        for part, rows in self.placed:
            part.segment.fields.mark(bounds, marks[rows])
        return ~marks if condition.is_negative else marks

    def cosines(self, query: Ints, rows: Ints) -> Floats:
        """Exact cosines for ascending rows."""
        found = [segment.cosines(query, own) for segment, own in self.by_segment(rows)]
        return np.concatenate([np.zeros(0, np.float32), *found])

    def estimate_cosines(self, query: Ints) -> Floats:
        estimates, rotated = np.empty(len(self.live), np.float32), rotate(query)
        for part, rows in self.placed:
            part.segment.estimate_cosines(query, rotated, estimates[rows])
        return estimates

    def by_segment(self, rows: Ints) -> Iterator[tuple[Segment, Ints]]:
        """Deal ascending rows out to their segments, in each segment's own numbering."""
        cuts = pairwise(np.searchsorted(rows, self._starts).tolist())
        for (part, held), (first, end) in zip(self.placed, cuts, strict=True):
            if first < end:
                yield part.segment, rows[first:end] - held.start

    def sequences(self, rows: Ints) -> list[int]:
        return [int(segment.sequences[row]) for segment, row in self._locate(rows)]

    def row_of(self, sequence: int) -> int:
        part, held = next(own for own in self.placed if own[0].segment.sequences[-1] >= sequence)
        return int(held.start + np.searchsorted(part.segment.sequences, sequence))

    def vectors(self, rows: Ints) -> list[Ints]:
        """The passage vectors of each row."""
        return [
            segment.vectors[segment.passage_starts[row] : segment.passage_starts[row + 1]]
            for segment, row in self._locate(rows)
        ]

    def _locate(self, rows: Ints) -> Iterator[tuple[Segment, int]]:
        places = np.searchsorted(self._starts, rows, side="right") - 1
        for place, row in zip(places.tolist(), rows.tolist(), strict=True):
            part, held = self.placed[place]
            yield part.segment, row - held.start


def _size(change: Change) -> int:
    return len(change.text or "") + len(str(change.metadata)) + change.vectors.nbytes


def _compact(parts: list[Part]) -> list[Part]:
    """Merge neighbours until each is full or twice the next, and rewrite any that is half dead."""
    groups: list[list[Part]] = []
    for part in parts:
        if part.documents:
            groups.append([part])
        while len(groups) > 1 and _should_merge(groups[-2], groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    return [_merged(group) for group in groups]


def _should_merge(older: list[Part], newer: list[Part]) -> bool:
    older_size, newer_size = (sum(part.size for part in group) for group in (older, newer))
    return (
        older_size < 2 * newer_size
        and older_size + newer_size <= _MAX_SEGMENT_BYTES
        and sum(part.documents for part in older + newer) <= MAX_ROWS
    )


def _merged(group: list[Part]) -> Part:
    if len(group) == 1 and 2 * group[0].documents > len(group[0].segment):
        return group[0]
    segments, live = [part.segment for part in group], [part.live for part in group]
    return Part.whole(Segment.merge(segments, live))
