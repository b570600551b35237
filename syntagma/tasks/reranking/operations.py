"""How relevant each text is to one query."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Options, Result
from syntagma.core.plain import shown
from syntagma.tasks.reranking.reranker import QUERY_CUT, Reranker

_BLANK = "A blank text answers no query, so its score is 0."


def _refuse_blank(query: str) -> str:
    if not query.strip():
        raise ValueError("is blank; give the question or the words to score the texts for")
    return query


class RerankOptions(Options):
    query: Annotated[str, AfterValidator(_refuse_blank)] = Field(
        description="A question, a statement or some keywords."
    )


class RerankResult(Result):
    """`score` is from 0 to 1, and does not depend on the other texts."""

    score: float


def _rerank(call: Call[Reranker, RerankOptions], texts: Sequence[str]) -> list[RerankResult]:
    model, query = call.model, call.options.query
    cut = [QUERY_CUT] if model.truncates(query) else []
    scores = iter(model.scores(query, [text for text in texts if text.strip()]).tolist())
    return [
        {"score": next(scores), "warnings": [*cut]}
        if text.strip()
        else {"score": 0.0, "warnings": [_BLANK]}
        for text in texts
    ]


RERANK = Operation(
    name="rerank",
    summary="Score how relevant each text is to a query, by reading the two together.",
    tasks=(Task.RERANKER,),
    default_model="en-reranker",
    options=RerankOptions,
    result=RerankResult,
    example={
        "query": "How do I get my money back?",
        "texts": ["Refunds are paid within five days.", "Our shop opens at nine."],
    },
    plain=lambda result: shown(result["score"]),
    run=_rerank,
    cost=lambda call, texts: call.model.cost_with(call.options.query, texts),
)

OPERATIONS = (RERANK,)
