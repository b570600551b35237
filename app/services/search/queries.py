"""Searching a collection, by text or by one of its own documents."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NotRequired

import numpy as np
from typing_extensions import TypedDict

from app.services.backend import Backend
from app.services.search.documents import existing_document
from app.services.search.hits import MAX_REPLY_CHARACTERS as MAX_REPLY_CHARACTERS
from app.services.search.hits import Hit as Hit
from app.services.search.hits import HitPassage as HitPassage
from app.services.search.hits import HitReader, Page
from app.services.search.indexes import View, view_of
from app.services.search.options import RankingOptions as RankingOptions
from app.services.search.options import SearchOptions as SearchOptions
from app.services.search.reranking import Reranking
from app.services.search.retrieval import Retrieved, Retriever
from syntagma.core.arrays import Array
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import Result
from syntagma.core.work import PIECE_SIZE, batched, checked, expect, gather
from syntagma.tasks.search.facets import commonest, count_values
from syntagma.tasks.search.filters import Scalar
from syntagma.tasks.search.ranking import Mode, Ranking

MAX_HITS = 250_000

_SECONDS_A_HIT = 2e-6
_SECONDS_A_FACET_ROW = 1e-9
_FACET_CHARACTERS = 24  # of JSON around each value
_PAGES_AT_ONCE = 50
_NO_HITS = Ranking(np.zeros(0, np.int64), np.zeros(0, np.float32))


class FacetCount(TypedDict):
    value: Scalar
    count: int


class SearchResult(Result):
    hits: list[Hit]
    total: NotRequired[int]
    facets: NotRequired[dict[str, list[FacetCount]]]


@dataclass(frozen=True)
class Searched:
    model: str
    exact: bool
    results: list[SearchResult]
    reranker: str | None = None


def search(backend: Backend, name: str, texts: Sequence[str], options: SearchOptions) -> Searched:
    _check_size(texts, options)
    with view_of(backend, name) as view:
        return _Searcher(backend, view, options).for_texts(texts)


def search_similar(
    backend: Backend, name: str, ids: Sequence[str], options: SearchOptions
) -> Searched:
    """Use each of these documents as a query, and leave it out of its own hits."""
    _check_size(ids, options)
    with view_of(backend, name) as view:
        return _Searcher(backend, view, options).for_documents(ids)


def _check_size(texts: Sequence[str], options: SearchOptions) -> None:
    if len(texts) * options.k > MAX_HITS:
        raise TooLargeError(
            f"k: one request may ask for {MAX_HITS:,} hits in all. Send fewer queries at a time."
        )


class _Ranked(NamedTuple):
    """A result whose hits have yet to be read."""

    result: SearchResult
    page: Page
    size: int  # roughly, in small objects


class _Searcher:
    """Answers the queries of one request."""

    def __init__(self, backend: Backend, view: View, options: SearchOptions) -> None:
        self._view = view
        self._options = options
        self._retriever = Retriever(backend.models.load(view.encoder_version), view, options)
        self._reader = HitReader(view, options.offset_unit)
        self._reranking = None
        if options.rerank is not None:
            self._reranking = Reranking(backend, view, options.rerank, options.rerank_depth)

    def for_texts(self, texts: Sequence[str]) -> Searched:
        expect(self._cost(texts))
        return self._reply(self._retriever.for_texts(texts))

    def for_documents(self, ids: Sequence[str]) -> Searched:
        expect(self._cost(ids))
        stored = (existing_document(self._view.connection, self._view.collection, n) for n in ids)
        return self._reply(map(self._retriever.for_document, stored))

    def _reply(self, retrieved: Iterable[Retrieved]) -> Searched:
        results = gather(self._reader.in_pieces(self._results(retrieved)))
        exact = self._retriever.exact or self._options.mode is Mode.KEYWORD
        reranker = self._reranking.model if self._reranking else None
        return Searched(self._view.collection.model, exact, results, reranker)

    def _results(self, retrieved: Iterable[Retrieved]) -> Iterator[SearchResult]:
        """Ranks many queries before it reads their hits, which takes fewer statements."""
        ranked = map(self._rank, checked(retrieved))
        for some in batched(ranked, PIECE_SIZE, lambda own: own.size, _PAGES_AT_ONCE):
            for own, hits in zip(some, self._reader.hits([own.page for own in some]), strict=True):
                yield {**own.result, "hits": hits}

    def _cost(self, inputs: Sequence[str]) -> float:
        options, rows = self._options, self._retriever.rows
        each = min(options.k, rows) * _SECONDS_A_HIT
        each += len(options.facets or ()) * len(self._view.index.live) * _SECONDS_A_FACET_ROW
        reranking = self._reranking.least_cost(inputs, rows) if self._reranking else 0
        return self._retriever.cost(inputs) + len(inputs) * each + reranking

    def _rank(self, retrieved: Retrieved) -> _Ranked:
        options, (text, results, find_span, warnings, _) = self._options, retrieved
        if self._reranking:
            results = self._reranking.reorder(text, results, self._reader, warnings)
        total = results.total(options.min_score)
        end = min(options.offset + options.k, total)
        ranking = results.best(end)[options.offset :] if end > options.offset else _NO_HITS
        result: SearchResult = {"hits": [], "total": total, "warnings": warnings}
        size = len(text) + end
        if options.facets is not None:
            matching = results.matching(options.min_score)
            result["facets"] = {
                field: self._facet(field, matching, warnings)
                for field in dict.fromkeys(options.facets)
            }
            size += sum(map(len, result["facets"].values()))
        return _Ranked(result, Page(ranking, find_span), size)

    def _facet(self, field: str, matching: Array, warnings: list[str]) -> list[FacetCount]:
        counts, limit = count_values(self._view.index, field, matching), self._options.facet_limit
        if len(counts) > limit:
            warnings.append(
                f"The facet {field!r} has {len(counts):,} values, of which the {limit:,} "
                "commonest are shown. Raise `facet_limit` for more."
            )
        shown = commonest(counts, limit)
        self._reader.count(sum(len(str(value)) + _FACET_CHARACTERS for value, _ in shown), "facets")
        return [{"value": value, "count": count} for value, count in shown]
