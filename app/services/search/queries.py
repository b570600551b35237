"""Searching a collection, by text or by one of its own documents."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NotRequired, TypeVar

import numpy as np
import orjson
from pydantic import Field
from typing_extensions import TypedDict

from app.services.backend import Backend
from app.services.search.contents import passages_of
from app.services.search.documents import existing_document
from app.services.search.filtering import Filtered
from app.services.search.indexes import View, view_of
from app.storage import documents
from app.storage.documents import Content
from syntagma.core.arrays import Array
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import Result
from syntagma.core.work import batched, checked, checkpoint, expect, gather
from syntagma.numeric.fixed_point import centroid, quantize
from syntagma.tasks.search.highlight import Highlighter
from syntagma.tasks.search.ranking import Mode, Query, Ranker, Ranking
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.analyzer import analyzer_for
from syntagma.text.offsets import Offsets, Span, SpanOptions

MAX_HITS = 250_000
MAX_REPLY_CHARACTERS = 200_000_000

Item = TypeVar("Item")

_PIECE_CHARACTERS = 500_000
_HITS_AT_ONCE = 50  # read from the database; each may have a million characters
_SECONDS_A_HIT = 2e-6
_SECONDS_A_COSINE = 2e-8
_SECONDS_AN_ESTIMATE = 3e-9

_BLANK = "The query has nothing to search for."
_TRUNCATED = "The query is longer than the encoder reads, so its vector is that of its {}."


class RankingOptions(Filtered):
    k: int = Field(10, ge=1, le=1000, description="The most hits for each query.")
    mode: Mode = Mode.HYBRID
    exact: bool = Field(False, description="Compare every vector, however many there are.")


class SearchOptions(RankingOptions, SpanOptions):
    passage: bool = Field(False, description="Give each hit its best-matching `passage`.")


class HitPassage(Span):
    text: str


class Hit(TypedDict):
    id: str
    score: float
    text: str
    metadata: dict[str, Any]
    passage: NotRequired[HitPassage]


class SearchResult(Result):
    hits: list[Hit]


@dataclass(frozen=True)
class Searched:
    model: str
    exact: bool
    results: list[SearchResult]


def search(backend: Backend, name: str, texts: Sequence[str], options: SearchOptions) -> Searched:
    _check_size(texts, options)
    with view_of(backend, name) as view:
        searcher = _Searcher(backend, view, options)
        return searcher.reply(texts, searcher.for_text)


def search_similar(
    backend: Backend, name: str, ids: Sequence[str], options: SearchOptions
) -> Searched:
    """Use each of these documents as a query, and leave it out of its own hits."""
    _check_size(ids, options)
    with view_of(backend, name) as view:
        searcher = _Searcher(backend, view, options)
        return searcher.reply(ids, searcher.for_document)


def _check_size(texts: Sequence[str], options: SearchOptions) -> None:
    if len(texts) * options.k > MAX_HITS:
        raise TooLargeError(
            f"k: one request may ask for {MAX_HITS:,} hits in all. Send fewer queries at a time."
        )


class _Searcher:
    """Answers the queries of one request."""

    def __init__(self, backend: Backend, view: View, options: SearchOptions) -> None:
        self._view = view
        self._options = options
        self._encoder: Encoder = backend.models.load(view.encoder_version)
        self._analyzer = analyzer_for(view.collection.language)
        self._allowed = view.index.passing(options.conditions())
        self._ranker = Ranker(view.index, self._allowed, exact=options.exact)
        self._characters = 0

    def reply(self, inputs: Sequence[str], answer: Callable[[str], SearchResult]) -> Searched:
        expect(self._cost(inputs))
        results = gather(self._in_pieces(map(answer, checked(inputs))))
        exact = self._ranker.exact or self._options.mode is Mode.KEYWORD
        return Searched(self._view.collection.model, exact, results)

    def _cost(self, inputs: Sequence[str]) -> float:
        options, rows = self._options, int(np.count_nonzero(self._allowed))
        each = min(options.k, rows) * _SECONDS_A_HIT
        if options.mode is Mode.KEYWORD:
            return len(inputs) * each
        each += rows * (_SECONDS_A_COSINE if self._ranker.exact else _SECONDS_AN_ESTIMATE)
        return self._encoder.cost(inputs) + len(inputs) * each

    def _in_pieces(self, items: Iterable[Item]) -> Iterator[list[Item]]:
        """Weighs each item by the stored characters that were read in making it."""
        weighed = self._characters

        def weigh(item: Item) -> int:
            nonlocal weighed
            weight, weighed = self._characters - weighed, self._characters
            return weight

        return batched(items, _PIECE_CHARACTERS, weigh)

    def for_text(self, text: str) -> SearchResult:
        vector: Array = np.zeros(self._encoder.dimensions, np.int16)
        warnings = []
        if self._options.mode is not Mode.KEYWORD:
            vector = quantize(self._encoder.encode([text])[0])
            cut = _TRUNCATED.format("end" if self._encoder.keeps_end else "beginning")
            warnings = [cut] if any(self._encoder.truncates([text])) else []
        return self._answer(Query(self._analyzer.query(text), vector), self._ranker, warnings)

    def for_document(self, document_id: str) -> SearchResult:
        view = self._view
        sequence, _, content = existing_document(view.connection, view.collection, document_id)
        others = self._allowed.copy()
        others[view.index.row_of(sequence)] = False
        terms = self._analyzer.query(content.text or "")
        query = Query(terms, centroid(passages_of(content).vectors))
        return self._answer(query, Ranker(view.index, others, exact=self._ranker.exact), [])

    def _answer(self, query: Query, ranker: Ranker, warnings: list[str]) -> SearchResult:
        if not query.terms and not query.vector.any():
            return {"hits": [], "warnings": [_BLANK]}
        ranking = ranker.rank(query, self._options.mode, self._options.k)
        scored = zip(self._fetch(ranking), ranking.scores.tolist(), strict=True)
        hits = (self._hit(query, content, score) for content, score in scored)
        return {"hits": gather(self._in_pieces(hits)), "warnings": warnings}

    def _fetch(self, ranking: Ranking) -> Iterator[Content]:
        view = self._view
        for sequences in batched(view.index.sequences(ranking.rows), _HITS_AT_ONCE):
            stored = documents.by_sequence(view.connection, view.collection, sequences)
            found = {sequence: content for sequence, _, content in stored}
            yield from map(found.pop, sequences)

    def _hit(self, query: Query, content: Content, score: float) -> Hit:
        text, metadata = content.text or "", orjson.loads(content.metadata)
        self._characters += len(text) + len(content.metadata)
        if self._characters > MAX_REPLY_CHARACTERS:
            raise TooLargeError(
                f"k: the hits hold over {MAX_REPLY_CHARACTERS:,} characters. Ask for fewer."
            )
        hit: Hit = {"id": content.id, "score": score, "text": text, "metadata": metadata}
        if self._options.passage:
            checkpoint()
            hit["passage"] = self._passage(query, text, content)
        return hit

    def _passage(self, query: Query, text: str, content: Content) -> HitPassage:
        highlighter = Highlighter(self._encoder, self._analyzer, query, self._options.mode)
        start, end = highlighter.best_span(text, passages_of(content))
        offsets = Offsets(text, self._options.offset_unit)
        return {"start": offsets.one(start), "end": offsets.one(end), "text": text[start:end]}
