"""An immutable index of a run of documents."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.numeric.fixed_point import best_cosines
from syntagma.numeric.ragged import offsets_of, read_only, starts_of
from syntagma.tasks.search.filters import metadata_keys
from syntagma.tasks.search.keywords import Keywords, Scheme
from syntagma.tasks.search.postings import Postings
from syntagma.tasks.search.sketch import Sketch
from syntagma.text.analyzer import Analyzer

_FEWEST_TO_SKETCH = 512  # fewer vectors are quicker to compare exactly


@dataclass(frozen=True, slots=True)
class Change:
    """The latest state of one document."""

    sequence: int  # rises with each change to the collection
    origin: int  # the sequence of the document's first change, which identifies it
    text: str | None  # None: deleted
    metadata: Mapping[str, Any]
    vectors: Ints  # int16 [passages, dimensions]


@dataclass(frozen=True, eq=False)
class Segment:
    """Has a row for each document, in order of sequence."""

    sequences: Ints
    origins: Ints
    lengths: Ints  # in terms
    terms: Postings
    fields: Postings
    passage_starts: Ints  # [rows + 1], into `vectors`
    vectors: Ints
    sketch: Sketch | None
    keywords: Keywords | None = None  # in version 2 of the terms, where `terms` is empty

    @classmethod
    def build(cls, changes: Sequence[Change], analyzer: Analyzer | Scheme) -> Self:
        terms: list[list[bytes]] = [[]] * len(changes)
        keywords = None
        if isinstance(analyzer, Scheme):
            texts = [[own.text or "", *analyzer.metadata_texts(own.metadata)] for own in changes]
            keywords = Keywords.build(texts, analyzer.reader)
        else:
            terms = [analyzer.terms(change.text or "") for change in changes]
        fields = [metadata_keys(own.metadata, instants=keywords is not None) for own in changes]
        vectors = np.concatenate([change.vectors for change in changes])
        return cls(
            sequences=np.array([change.sequence for change in changes], np.int64),
            origins=np.array([change.origin for change in changes], np.int64),
            lengths=read_only(np.array([len(own) for own in terms], np.int32)),
            terms=Postings.build(terms),
            fields=Postings.build(fields),
            passage_starts=read_only(offsets_of(change.vectors for change in changes)),
            vectors=read_only(vectors),
            sketch=_sketch(vectors),
            keywords=keywords,
        )

    @classmethod
    def merge(cls, segments: Sequence[Self], live: Sequence[Array]) -> Self:
        """Join consecutive segments, keeping the rows that are marked in `live`."""
        kept = np.concatenate(live)
        numbers = np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32)
        new_rows = np.split(numbers, offsets_of(live)[1:-1])
        passages = np.concatenate([np.diff(segment.passage_starts) for segment in segments])
        vectors = np.concatenate([segment.vectors for segment in segments])
        if not kept.all():
            vectors = vectors[np.repeat(kept, passages)]
        keywords = [segment.keywords for segment in segments if segment.keywords]
        return cls(
            sequences=np.concatenate([segment.sequences for segment in segments])[kept],
            origins=np.concatenate([segment.origins for segment in segments])[kept],
            lengths=read_only(np.concatenate([segment.lengths for segment in segments])[kept]),
            terms=Postings.merge([segment.terms for segment in segments], new_rows),
            fields=Postings.merge([segment.fields for segment in segments], new_rows),
            passage_starts=read_only(starts_of(passages[kept])),
            vectors=read_only(vectors),
            sketch=_sketch(vectors),
            keywords=Keywords.merge(keywords, new_rows) if keywords else None,
        )

    def __len__(self) -> int:
        return len(self.sequences)

    @cached_property
    def size(self) -> int:
        """Roughly, in bytes."""
        inverted = (self.keywords.terms if self.keywords else self.terms, self.fields)
        postings = sum(4 * len(own.rows) + len(own.keys.content) for own in inverted)
        return self.vectors.nbytes + postings + (self.keywords.cells.nbytes if self.keywords else 0)

    def rows_of(self, origins: Ints) -> Ints:
        """The rows of those of these documents that it holds."""
        order, ascending = self._by_origin
        places = np.searchsorted(ascending, origins).clip(max=len(self) - 1)
        rows: Ints = order[places[ascending[places] == origins]]
        return rows

    @cached_property
    def _by_origin(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.origins, kind="stable")
        return order, self.origins[order]

    def cosines(self, query: Ints, rows: Ints) -> Floats:
        """Each row's cosine with the query, which is that of its nearest passage."""
        return best_cosines(self.vectors, self.passage_starts, rows, query)

    def estimate_cosines(self, query: Ints, rotated: Floats, out: Floats) -> None:
        if self.sketch is None:
            out[:] = self.cosines(query, np.arange(len(self)))
        else:
            self.sketch.estimate(rotated, self.passage_starts, out)


def _sketch(vectors: Ints) -> Sketch | None:
    return Sketch.build(vectors) if len(vectors) >= _FEWEST_TO_SKETCH else None
