"""What every route has in common: its scope, its limits, its name and its typed errors."""

import inspect
from collections.abc import Callable, Coroutine
from contextlib import nullcontext
from typing import Any

from fastapi import APIRouter, Request, Response, params
from fastapi.routing import APIRoute

from app.api.http.bodies import LimitedRequest
from app.api.http.problems import Problem
from app.api.scheduling.compute import caller
from app.api.scheduling.spool import json_response as json_response
from app.services.admin.keys import Scope
from syntagma.core.errors import InvalidInputError

SECURITY_SCHEME = "apiKey"
ANY_SCOPE = tuple(Scope)

_BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
BINARY_REPLY: dict[int | str, dict[str, Any]] = {200: {"content": _BINARY}}

_ERRORS = {
    401: "The API key is missing or unknown.",
    403: "The key lacks the scope, or the call comes from a foreign web page.",
    404: "Something that the request names does not exist.",
    409: "The request conflicts with the present state.",
    413: "The request is past a size limit, or is more work than fits its deadline.",
    422: "The request is invalid.",
    429: "The key is over its rate limit. See Retry-After.",
    503: "The server is busy, or its database is unavailable. See Retry-After.",
    507: "The server's disk is full.",
}


Handler = Callable[[Request], Coroutine[Any, Any, Response]]


def api_router(
    tag: str,
    prefix: str = "",
    *,
    scopes: tuple[Scope, ...] = (Scope.MANAGE,),
    root: str = "/v1",
    route_class: "type[ApiRoute] | None" = None,
) -> APIRouter:
    """Routes open to a key with any of `scopes`, unless marked `open_to` others.

    A route's function name is its operation id, so keep those unique.
    """
    return APIRouter(
        prefix=root + prefix,
        tags=[tag],
        route_class=type("ScopedRoute", (route_class or ApiRoute,), {"default_scopes": scopes}),
        responses={code: {"model": Problem, "description": text} for code, text in _ERRORS.items()},
        generate_unique_id_function=lambda route: route.name,
    )


def open_to(*scopes: Scope) -> dict[str, Any]:
    """A route's `openapi_extra`. The gate reads it too, so the document cannot be wrong."""
    return {"security": [{SECURITY_SCHEME: [scope]} for scope in scopes]}


class ApiRoute(APIRoute):
    """Checks the caller before reading the body, which a FastAPI dependency could not."""

    default_scopes: tuple[Scope, ...]

    def endpoint_handler(self) -> Handler:
        return super().get_route_handler()

    def get_route_handler(self) -> Handler:
        self.openapi_extra = {**open_to(*self.default_scopes), **(self.openapi_extra or {})}
        scopes = [option[SECURITY_SCHEME][0] for option in self.openapi_extra["security"]]
        handle = self.endpoint_handler()
        body = self.body_field
        is_upload = body is not None and isinstance(body.field_info, params.Form)
        queues_itself = inspect.iscoroutinefunction(self.endpoint)

        async def guarded(request: Request) -> Response:
            state = request.scope["state"]
            state["actor"] = await state["gate"].admit(request, scopes)
            if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
                raise InvalidInputError("The URL has a NUL character (%00); remove it.")
            caller.set(request.receive)
            with nullcontext() if queues_itself else state["compute"].other_requests:
                if body is not None:
                    request = LimitedRequest(
                        request, state["backend"].settings, is_upload=is_upload
                    )
                    if not is_upload:
                        await request.read_json()
                return await handle(request)

        return guarded
