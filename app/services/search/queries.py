"""Searching a collection, by text or by one of its own documents."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NotRequired

from typing_extensions import TypedDict

from app.services.backend import Backend
from app.services.search.documents import existing_document
from app.services.search.hits import MAX_REPLY_CHARACTERS as MAX_REPLY_CHARACTERS
from app.services.search.hits import Hit as Hit
from app.services.search.hits import HitPassage as HitPassage
from app.services.search.hits import HitReader
from app.services.search.indexes import View, view_of
from app.services.search.options import RankingOptions as RankingOptions
from app.services.search.options import SearchOptions as SearchOptions
from app.services.search.reranking import Reranking
from app.services.search.retrieval import Retrieved, Retriever
from syntagma.core.arrays import Array
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import Result
from syntagma.core.work import checked, expect, gather
from syntagma.tasks.search.facets import commonest, count_values
from syntagma.tasks.search.filters import Scalar
from syntagma.tasks.search.ranking import Mode

MAX_HITS = 250_000

_SECONDS_A_HIT = 2e-6
_SECONDS_A_FACET_ROW = 1e-9
_FACET_CHARACTERS = 24  # of JSON around each value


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
        self._retriever = Retriever(backend.models.load(view.encoder_version), view, options)
        self._reader = HitReader(view, options.offset_unit)
        self._reranking = None
        if options.rerank is not None:
            self._reranking = Reranking(backend, view, options.rerank, options.rerank_depth)

    def reply(self, inputs: Sequence[str], answer: Callable[[str], SearchResult]) -> Searched:
        expect(self._cost(inputs))
        results = gather(self._reader.in_pieces(map(answer, checked(inputs))))
        exact = self._retriever.exact or self._options.mode is Mode.KEYWORD
        reranker = self._reranking.model if self._reranking else None
        return Searched(self._view.collection.model, exact, results, reranker)

    def for_text(self, text: str) -> SearchResult:
        return self._answer(text, self._retriever.for_text(text))

    def for_document(self, document_id: str) -> SearchResult:
        stored = existing_document(self._view.connection, self._view.collection, document_id)
        return self._answer(stored.content.text or "", self._retriever.for_document(stored))

    def _cost(self, inputs: Sequence[str]) -> float:
        options, rows = self._options, self._retriever.rows
        each = min(options.k, rows) * _SECONDS_A_HIT
        each += len(options.facets or ()) * len(self._view.index.live) * _SECONDS_A_FACET_ROW
        reranking = self._reranking.least_cost(inputs, rows) if self._reranking else 0
        return self._retriever.cost(inputs) + len(inputs) * each + reranking

    def _answer(self, text: str, retrieved: Retrieved) -> SearchResult:
        options, (results, find_span, warnings) = self._options, retrieved
        if self._reranking:
            results = self._reranking.reorder(text, results, self._reader, warnings)
        total = results.total(options.min_score)
        end = min(options.offset + options.k, total)
        hits = []
        if end > options.offset:
            page = results.best(end)[options.offset :]
            hits = self._reader.hits(page, find_span if options.passage else None)
        result: SearchResult = {"hits": hits, "total": total, "warnings": warnings}
        if options.facets is not None:
            matching = results.matching(options.min_score)
            result["facets"] = {
                field: self._facet(field, matching, warnings)
                for field in dict.fromkeys(options.facets)
            }
        return result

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
