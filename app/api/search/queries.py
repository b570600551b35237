"""Searching a collection, asking it questions, scoring that search, and finding near-duplicates."""

from typing import Self

from fastapi import Response
from pydantic import Field, model_validator

from app.api.http.dependencies import AppBackend, AppCompute
from app.api.http.routing import api_router
from app.api.http.schemas import Items, Reply, example
from app.api.scheduling.spool import json_response
from app.services.admin.keys import Scope
from app.services.operations.running import measure_batch
from app.services.search import answering, duplicates, evaluation
from app.services.search.answering import CollectionAnswerOptions, CollectionAnswerResult
from app.services.search.duplicates import DuplicateGroup, DuplicateOptions
from app.services.search.evaluation import JudgedQuery
from app.services.search.queries import (
    RankingOptions,
    SearchOptions,
    SearchResult,
    search,
    search_similar,
)
from syntagma.numeric.scores.ranking import RetrievalScores

router = api_router("collections", "/collections", scopes=(Scope.USE,))


class SearchRequest(SearchOptions):
    model_config = example(queries=["a bird of prey"], k=3)

    queries: Items[str] | None = None
    similar_to: Items[str] | None = Field(
        None, description="Instead of `queries`: ids of documents to find others like."
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        if (self.queries is None) == (self.similar_to is None):
            raise ValueError("give exactly one of `queries` and `similar_to`")
        return self


class EncoderReply(Reply):
    model: str = Field(description="The exact version of the collection's encoder.")


class RankedReply(EncoderReply):
    reranker: str | None = Field(None, description="The exact version of `rerank`.")


class SearchReply(RankedReply):
    exact: bool = Field(description="False if a few of the nearest vectors may have been missed.")
    results: list[SearchResult]


class CollectionAnswerRequest(CollectionAnswerOptions):
    model_config = example(questions=["What does a kite eat?"])

    questions: Items[str]


class CollectionAnswerReply(Reply):
    model: str = Field(description="The exact version of the reader.")
    encoder: str = Field(description="The exact version of the collection's encoder.")
    results: list[CollectionAnswerResult]


class DuplicatesRequest(DuplicateOptions):
    model_config = example(threshold=0.95)


class DuplicatesReply(EncoderReply):
    exact: bool = Field(description="False if only likely pairs were compared.")
    total: int = Field(description="How many groups there are, whatever the `limit`.")
    groups: list[DuplicateGroup]


class SearchEvaluationRequest(RankingOptions):
    model_config = example(queries=[{"text": "a bird of prey", "relevant": {"1": 1}}])

    queries: Items[JudgedQuery] = Field(min_length=1)


class SearchEvaluationReply(RankedReply):
    metrics: RetrievalScores = Field(description="Means over the queries, of the first `k` hits.")
    results: list[RetrievalScores]
    warnings: list[str]


@router.post("/{name}/search", response_model=SearchReply)
async def search_collection(
    name: str, request: SearchRequest, backend: AppBackend, compute: AppCompute
) -> Response:
    """Find the best documents for each query, by their words, their meaning, or both."""
    field, find = (
        ("queries", search) if request.similar_to is None else ("similar_to", search_similar)
    )
    inputs = request.queries or request.similar_to or []
    chars = measure_batch(backend.settings, inputs, field)
    return await compute.run(lambda: json_response(find(backend, name, inputs, request)), chars)


@router.post("/{name}/answer", response_model=CollectionAnswerReply)
async def answer_from_collection(
    name: str, request: CollectionAnswerRequest, backend: AppBackend, compute: AppCompute
) -> Response:
    """Quote the answer to each question from the documents, and cite where it stands."""
    chars = measure_batch(backend.settings, request.questions, "questions")
    return await compute.run(
        lambda: json_response(answering.answer(backend, name, request.questions, request)), chars
    )


@router.post("/{name}/duplicates", response_model=DuplicatesReply)
async def find_duplicates(
    name: str, request: DuplicatesRequest, backend: AppBackend, compute: AppCompute
) -> Response:
    """Group documents whose vectors are nearly the same, largest group first."""
    return await compute.run(
        lambda: json_response(duplicates.find_duplicates(backend, name, request)), chars=0
    )


@router.post("/{name}/evaluate", response_model=SearchEvaluationReply)
async def evaluate_search(
    name: str, request: SearchEvaluationRequest, backend: AppBackend, compute: AppCompute
) -> Response:
    """Score search against judged queries: nDCG, MAP, MRR and recall."""
    chars = measure_batch(backend.settings, [query.text for query in request.queries], "queries")
    return await compute.run(
        lambda: json_response(evaluation.evaluate_search(backend, name, request.queries, request)),
        chars,
    )
