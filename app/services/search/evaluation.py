"""Scoring a collection's search against queries whose relevant documents are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from app.nlp.metrics.retrieval import RetrievalScores, mean_scores, score_ranking
from app.services.backend import Backend
from app.services.operations.operation import Options
from app.services.search.queries import RankingOptions, SearchOptions, search


class JudgedQuery(Options):
    text: str
    relevant: dict[str, Annotated[float, Field(ge=-1e6, le=1e6)]] = Field(
        description="A grade for each judged document id. Above 0 is relevant; higher is better."
    )


@dataclass(frozen=True)
class SearchEvaluation:
    model: str
    metrics: RetrievalScores
    results: list[RetrievalScores]
    warnings: list[str]


def evaluate_search(
    backend: Backend, name: str, queries: Sequence[JudgedQuery], options: RankingOptions
) -> SearchEvaluation:
    ranking = {field: getattr(options, field) for field in RankingOptions.model_fields}
    searched = search(backend, name, [query.text for query in queries], SearchOptions(**ranking))
    scores = [
        score_ranking([hit["id"] for hit in result["hits"]], query.relevant, options.k)
        for query, result in zip(queries, searched.results, strict=True)
    ]
    warnings = sorted({warning for result in searched.results for warning in result["warnings"]})
    if hopeless := sum(max(query.relevant.values(), default=0) <= 0 for query in queries):
        warnings.append(f"{hopeless:,} of the queries have no relevant document, and score 0.")
    return SearchEvaluation(searched.model, mean_scores(scores), scores, warnings)
