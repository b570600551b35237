"""Turns ranked rows into the hits of a reply."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, NotRequired, TypeVar

import numpy as np
import orjson
from typing_extensions import TypedDict

from app.services.search.contents import passages_of, sections_of
from app.services.search.indexes import View
from app.storage import documents
from app.storage.documents import Content
from syntagma.core.arrays import Ints
from syntagma.core.errors import TooLargeError
from syntagma.core.sections import section_at
from syntagma.core.work import batched, checkpoint, gather, slices
from syntagma.tasks.search.ranking import Ranking
from syntagma.tasks.similarity.passages import Passages
from syntagma.text.offsets import Offsets, OffsetUnit, Span

MAX_REPLY_CHARACTERS = 200_000_000

Item = TypeVar("Item")
FindSpan = Callable[[str, Passages, Sequence[int]], tuple[int, int]]

_PIECE_CHARACTERS = 500_000
_HITS_AT_ONCE = 50  # read from the database; each may have a million characters


class HitPassage(Span):
    text: str
    page: NotRequired[int]
    heading: NotRequired[str]


class Hit(TypedDict):
    id: str
    score: float
    text: str
    metadata: dict[str, Any]
    passage: NotRequired[HitPassage]


class Page(NamedTuple):
    """The rows to show for one query."""

    ranking: Ranking
    find_span: FindSpan | None


class HitReader:
    """Reads the documents for one reply, and keeps count of its size."""

    def __init__(self, view: View, offset_unit: OffsetUnit) -> None:
        self._view = view
        self._offset_unit = offset_unit
        self._characters = 0

    def hits(self, pages: Sequence[Page]) -> Iterator[list[Hit]]:
        """For each page. They share their reads from the database."""
        rows = np.concatenate([page.ranking.rows for page in pages])
        contents = self.contents(rows, whole=any(page.find_span for page in pages))
        for ranking, find_span in pages:
            scored = zip(islice(contents, len(ranking.rows)), ranking.scores.tolist(), strict=True)
            hits = (self._hit(content, score, find_span) for content, score in scored)
            yield gather(self.in_pieces(hits))

    def contents(self, rows: Ints, *, whole: bool = False) -> Iterator[Content]:
        view, wanted = self._view, self._view.index.sequences(rows)
        for some in slices(len(wanted), _HITS_AT_ONCE):
            sequences = wanted[some]
            if whole:
                stored = documents.by_sequence(view.connection, view.collection, sequences)
                found = {sequence: content for sequence, _, content in stored}
            else:
                found = documents.texts_by_sequence(view.connection, view.collection, sequences)
            yield from map(found.__getitem__, sequences)
            del found  # or two batches would be held at once

    def count(self, characters: int, option: str) -> None:
        self._characters += characters
        if self._characters > MAX_REPLY_CHARACTERS:
            raise TooLargeError(
                f"{option}: the hits hold over {MAX_REPLY_CHARACTERS:,} characters. Ask for fewer."
            )

    def in_pieces(self, items: Iterable[Item]) -> Iterator[list[Item]]:
        """Weighs each item by the stored characters that were read in making it."""
        weighed = self._characters

        def weigh(item: Item) -> int:
            nonlocal weighed
            weight, weighed = self._characters - weighed, self._characters
            return weight

        return batched(items, _PIECE_CHARACTERS, weigh)

    def _hit(self, content: Content, score: float, find_span: FindSpan | None) -> Hit:
        text, metadata = content.text or "", orjson.loads(content.metadata)
        self.count(len(text) + len(content.metadata), "k")
        hit: Hit = {"id": content.id, "score": score, "text": text, "metadata": metadata}
        if find_span:
            checkpoint()
            hit["passage"] = self._passage(text, content, find_span)
        return hit

    def _passage(self, text: str, content: Content, find_span: FindSpan) -> HitPassage:
        sections, offsets = sections_of(content), Offsets(text, self._offset_unit)
        start, end = find_span(text, passages_of(content), [own.start for own in sections])
        passage = HitPassage(start=offsets.one(start), end=offsets.one(end), text=text[start:end])
        if section := section_at(sections, start):
            if section.page is not None:
                passage["page"] = section.page
            if section.heading is not None:
                passage["heading"] = section.heading
        return passage
