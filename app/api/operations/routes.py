"""A route for each operation in the catalogue, with its typed request and reply."""

from collections.abc import Callable, Coroutine, Iterable
from functools import cache
from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field, create_model

from app.api.http.schemas import Reply
from app.api.operations import conllu
from app.api.operations.runner import OperationRoute, Runner, operations_router
from syntagma.catalog import OPERATIONS
from syntagma.core.operation import AnyOperation
from syntagma.core.requests import Batch, request_schema

Endpoint = Callable[..., Coroutine[Any, Any, Response]]

# Generated clients name their methods by these ids, which are otherwise the operations' keys.
_OPERATION_IDS = {
    "words/neighbors": "word_neighbors",
    "words/similarity": "word_similarity",
    "words/analogy": "word_analogy",
    "words/senses": "word_senses",
    "words/disambiguate": "disambiguate_words",
}


class BatchReply(Reply):
    """Subclasses add `results`: one for each input, in order."""

    model: str = Field(description="The exact version that answered, such as `en-parser@1`.")


class _ReplyWithoutModel(Reply):
    model: str | None = Field(description="Always null, as this operation uses no model.")


class _AnalysisReply(Reply):
    model: str | None = Field(description="Always null: see `models`.")
    models: dict[str, str | None] = Field(description="The exact version, for each operation.")


@cache
def request_of(operation: AnyOperation) -> type[Batch]:
    schema = request_schema(operation)
    if operation.name != "classify":
        return schema
    described = Field(description="A classifier: `name@3`, `name@alias`, or `name`.")
    return create_model(schema.__name__, __base__=schema, model=(str, described))


@cache
def reply_of(operation: AnyOperation) -> type[BaseModel]:
    base: type[Reply] = BatchReply if operation.tasks else _ReplyWithoutModel
    return create_model(
        f"{operation.title}Reply",
        __base__=_AnalysisReply if operation.name == "analyze" else base,
        results=(list[operation.result], ...),  # type: ignore[name-defined]
    )


def endpoint_of(operation: AnyOperation) -> Endpoint:
    async def endpoint(request: Batch, runner: Runner) -> Response:
        if operation.name == conllu.OPERATION:
            return await runner.reply_with_text(operation, request, conllu.as_one_file)
        return await runner.reply(operation, request)

    endpoint.__name__ = _OPERATION_IDS.get(operation.name, operation.key)
    like = OPERATIONS["parse"] if operation.name == conllu.OPERATION else operation
    endpoint.__annotations__["request"] = request_of(like)
    return endpoint


def router_of(
    operations: Iterable[AnyOperation], route_class: type[OperationRoute] = OperationRoute
) -> APIRouter:
    router = operations_router(route_class)
    for operation in operations:
        is_json = operation.name != conllu.OPERATION
        reply = {"response_model": reply_of(operation)} if is_json else conllu.REPLY
        add = router.post(f"/{operation.name}", description=operation.summary, **reply)
        add(endpoint_of(operation))
    return router


# Routes are matched in order, so the quickest come first. Cohere's protocol shares `/rerank`.
_UNSHARED = [operation for operation in OPERATIONS.values() if operation.name != "rerank"]
router = router_of(sorted(_UNSHARED, key=lambda operation: not operation.merges))
