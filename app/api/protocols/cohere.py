"""Cohere's rerank API. Version 1 has our route's path, and is told from it by `documents`."""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, Self

from fastapi import Request, Response
from pydantic import Field, model_validator
from typing_extensions import TypedDict

from app.api.http.routing import Handler
from app.api.http.schemas import Items, Reply, example
from app.api.operations.routes import router_of
from app.api.operations.runner import OperationRoute, Runner, handler_of, operations_router
from app.api.protocols.errors import adding_to_problems, message_of
from app.api.scheduling.spool import json_response
from app.logs import request_id
from app.services.operations.running import Outcome
from syntagma.core.requests import Batch
from syntagma.tasks.reranking.operations import RERANK, RerankOptions

_READ_WHOLE = "Accepted, and not used: every document is read to its end."


class CohereRerankRequest(Batch, RerankOptions):
    model_config = example(query=RERANK.example["query"], documents=RERANK.example["texts"])

    documents: Items[str | dict[str, Any]] = Field(description="Texts, or objects with texts.")
    top_n: int | None = Field(None, ge=1, description="The most results to give.")
    rank_fields: list[str] | None = Field(
        None, min_length=1, max_length=20, description="An object's fields to read; else `text`."
    )
    return_documents: bool | None = Field(None, description="Give each result its `document`.")
    max_chunks_per_doc: int | None = Field(None, description=_READ_WHOLE)
    max_tokens_per_doc: int | None = Field(None, description=_READ_WHOLE)
    priority: int | None = Field(None, description="Accepted, and not used.")

    @model_validator(mode="after")
    def _every_object_has_text(self) -> Self:
        for index, document in enumerate(self.documents):
            if isinstance(document, dict) and not self._parts(document):
                raise ValueError(
                    f"documents[{index}] has no text in {', '.join(self._fields()):.200}; "
                    "name the fields to read in `rank_fields`"
                )
        return self

    def inputs(self) -> Sequence[str]:
        return [
            document if isinstance(document, str) else "\n".join(self._parts(document))
            for document in self.documents
        ]

    def input_field(self) -> str:
        return "documents"

    def _fields(self) -> list[str]:
        return [*dict.fromkeys(self.rank_fields or ["text"])]

    def _parts(self, document: Mapping[str, Any]) -> list[str]:
        values = map(document.get, self._fields())
        items = (item for own in values for item in (own if isinstance(own, list) else [own]))
        return [str(item) for item in items if isinstance(item, str | int | float)]


class CohereResult(TypedDict):
    index: int
    relevance_score: float
    document: NotRequired[dict[str, Any]]


class CohereMeta(Reply):
    warnings: list[str]


class CohereRerankReply(Reply):
    id: str = Field(description="The request's id.")
    model: str = Field(description="The exact version that answered, such as `en-reranker@1`.")
    results: list[CohereResult] = Field(description="Best first.")
    meta: CohereMeta


def _reply(request: CohereRerankRequest, identity: str | None, outcome: Outcome) -> Response:
    scored = list(outcome.results)
    results = []
    for index in sorted(range(len(scored)), key=lambda own: -scored[own]["score"])[: request.top_n]:
        result: CohereResult = {"index": index, "relevance_score": scored[index]["score"]}
        if request.return_documents:
            document = request.documents[index]
            result["document"] = {"text": document} if isinstance(document, str) else document
        results.append(result)
    meta = {"warnings": [*dict.fromkeys(text for own in scored for text in own["warnings"])]}
    return json_response({"id": identity, "model": outcome.model, "results": results, "meta": meta})


class _Route(OperationRoute):
    analysed_fields = frozenset({"documents", "query"})

    def get_route_handler(self) -> Handler:
        return adding_to_problems(
            super().get_route_handler(),
            lambda problem: {"message": message_of(problem, RERANK.default_model)},
        )


class _EitherForm(_Route):
    def endpoint_handler(self) -> Handler:
        ours, theirs = super().endpoint_handler(), handler_of(cohere_rerank)

        async def handle(request: Request) -> Response:
            body = await request.json() if await request.body() else None
            is_theirs = isinstance(body, dict) and "documents" in body
            return await (theirs if is_theirs else ours)(request)

        return handle


router = operations_router(_Route, root="/v2")


@router.post("/rerank", response_model=CohereRerankReply)
async def cohere_rerank(request: CohereRerankRequest, runner: Runner) -> Response:
    """Rerank in the request and the reply of Cohere's API. `/v1/rerank` takes this request too."""
    identity = request_id.get()  # here, as a compute thread does not know it
    return await runner.render(RERANK, request, lambda outcome: _reply(request, identity, outcome))


shared_router = router_of([RERANK], _EitherForm)
