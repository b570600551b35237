"""Carries an operation from its route to a compute thread, and its results back as JSON."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, TypeVar, cast

from fastapi import APIRouter, Depends, Request, Response
from pydantic import ValidationError

from app.api.http.bodies import off_the_loop_if_large
from app.api.http.routing import ApiRoute, Handler, api_router
from app.api.scheduling.compute import Compute
from app.api.scheduling.merging import MAX_SHORT_CHARS, Merger
from app.api.scheduling.spool import TextReply, json_response, text_response
from app.services.admin.keys import Scope
from app.services.backend import Backend
from app.services.operations.running import Outcome, measure_batch, run_operation
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import AnyOperation, Options
from syntagma.core.requests import Batch
from syntagma.core.validation import describe_faults

Value = TypeVar("Value")


class OperationRoute(ApiRoute):
    # Besides the usual ones, the fields that are only analysed, and so may hold any character.
    analysed_fields: frozenset[str] = frozenset()

    def endpoint_handler(self) -> Handler:
        return handler_of(self.endpoint)


def handler_of(endpoint: Callable[..., Any]) -> Handler:
    """FastAPI's dependency resolution takes longer than most operations, so this skips it.

    The endpoint takes (request, runner).
    """
    schema: type[Batch] = endpoint.__annotations__["request"]

    async def handle(request: Request) -> Response:
        sent = await request.body()
        validate = partial(schema.model_validate, await request.json() if sent else None)
        try:
            body = await off_the_loop_if_large(validate, sent)
        except ValidationError as error:
            detail = describe_faults(error.errors())
            raise InvalidInputError(detail, code="invalid_request") from None
        response: Response = await endpoint(body, await _runner(request))
        return response

    return handle


def operations_router(
    route_class: type[OperationRoute] = OperationRoute, root: str = "/v1"
) -> APIRouter:
    return api_router("operations", scopes=(Scope.USE,), root=root, route_class=route_class)


class OperationRunner:
    def __init__(self, backend: Backend, compute: Compute, merger: Merger) -> None:
        self._backend = backend
        self._compute = compute
        self._merger = merger

    async def reply(self, operation: AnyOperation, request: Batch) -> Response:
        """The route's `response_model` describes this reply, but costs it no validation."""
        return await self.render(operation, request, json_response)

    async def reply_with_text(
        self, operation: AnyOperation, request: Batch, write: Callable[[Outcome], TextReply]
    ) -> Response:
        settings = self._backend.settings
        return await self.render(
            operation, request, lambda own: text_response(write(own), settings)
        )

    async def render(
        self, operation: AnyOperation, request: Batch, render: Callable[[Outcome], Value]
    ) -> Value:
        """Run the operation, and `render` its outcome: on a compute thread, unless it is short."""
        inputs = request.inputs()
        chars = measure_batch(self._backend.settings, inputs, request.input_field())
        options = cast(Options, request)  # each request class inherits its operation's options

        def run(batch: Sequence[Any]) -> Outcome:
            return run_operation(self._backend, operation, request.model, batch, options)

        size = chars + len(inputs)
        if operation.merges and size <= MAX_SHORT_CHARS:
            chosen = (getattr(request, name) for name in operation.options.model_fields)
            hashable = (tuple(value) if isinstance(value, list) else value for value in chosen)
            key = (operation.name, request.model, *hashable)
            return render(await self._merger.run(key, inputs, size, run))
        return await self._compute.run(lambda: render(run(inputs)), chars)


async def _runner(request: Request) -> OperationRunner:
    state = request.scope["state"]
    return OperationRunner(state["backend"], state["compute"], state["merger"])


Runner = Annotated[OperationRunner, Depends(_runner)]
