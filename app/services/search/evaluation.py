"""Scoring a collection's search against queries whose relevant documents are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from app.services.backend import Backend
from app.services.search.queries import RankingOptions, SearchOptions, search
from syntagma.core.operation import Options
from syntagma.core.work import checked
from syntagma.numeric.scores.ranking import RetrievalScores, mean_scores, score_ranking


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
    reranker: str | None = None


def evaluate_search(
    backend: Backend, name: str, queries: Sequence[JudgedQuery], options: RankingOptions
) -> SearchEvaluation:
    ranking = {field: getattr(options, field) for field in RankingOptions.model_fields}
    searched = search(backend, name, [query.text for query in queries], SearchOptions(**ranking))
    scores, distinct_warnings = [], set()
    for query, result in zip(checked(queries), searched.results, strict=True):
        ids = [hit["id"] for hit in result["hits"]]
        scores.append(score_ranking(ids, query.relevant, options.k))
        distinct_warnings.update(result["warnings"])
    warnings = sorted(distinct_warnings)
    if hopeless := sum(max(query.relevant.values(), default=0) <= 0 for query in queries):
        warnings.append(f"{hopeless:,} of the queries have no relevant document, and score 0.")
    return SearchEvaluation(
        searched.model, mean_scores(scores), scores, warnings, searched.reranker
    )
