"""What every route has in common: body limits, JSON parsing, names and typed errors."""

from collections.abc import Callable, Coroutine
from typing import Any

import orjson
from fastapi import APIRouter, HTTPException, Request, Response, params
from fastapi.routing import APIRoute
from starlette.types import Message

from app.api.problems import Problem
from app.errors import InvalidInputError
from app.services.validation import parse_json

# These fields are analysed and never stored, so any character may be in them.
_ANALYSED_FIELDS = frozenset({"texts", "sentences", "pairs", "queries"})

_ERRORS = {
    404: "Something that the request names does not exist.",
    409: "The request conflicts with the present state.",
    413: "The request is past a size limit.",
    422: "The request is invalid.",
    503: "The server is busy, or its database is away. See Retry-After.",
}

BINARY_REPLY: dict[int | str, dict[str, Any]] = {
    200: {
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    }
}


def api_router(tag: str, prefix: str = "") -> APIRouter:
    """Routes under /v1. A route's function name is its operation id, so keep those unique."""
    return APIRouter(
        prefix=f"/v1{prefix}",
        tags=[tag],
        route_class=ApiRoute,
        responses={code: {"model": Problem, "description": text} for code, text in _ERRORS.items()},
        generate_unique_id_function=lambda route: route.name,
    )


def json_response(content: object) -> Response:
    """A reply that skips pydantic. It may hold dataclasses and arrays; NaN becomes null."""
    body = orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, media_type="application/json")


class ApiRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        has_body = self.body_field is not None
        is_upload = self.body_field is not None and isinstance(
            self.body_field.field_info, params.Form
        )

        async def guarded(request: Request) -> Response:
            if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
                raise InvalidInputError("The URL has a NUL character (%00); remove it.")
            if has_body:
                setting = "max_upload_bytes" if is_upload else "max_body_bytes"
                request = _LimitedRequest(request, setting)
                if not is_upload:
                    await request.read_json()
            return await handle(request)

        return guarded


class _LimitedRequest(Request):
    """Refuses a body as soon as it is known to be too large, whether or not it says its length."""

    def __init__(self, request: Request, setting: str) -> None:
        super().__init__(request.scope, self._receive_within_limit)
        self._receive_any = request.receive
        self._setting = setting
        self._limit: int = getattr(request.state.backend.settings, setting)
        self._received = 0
        declared = request.headers.get("content-length", "")
        if declared.isdecimal():
            self._check(int(declared))

    async def read_json(self) -> None:
        """Parse ahead of FastAPI, which would hide the cause of a fault behind a 400."""
        body = await self.body()
        if not body:
            return
        if "json" not in self.headers.get("content-type", "").partition(";")[0].lower():
            raise InvalidInputError(
                "body: send JSON, with the header Content-Type: application/json.",
                code="invalid_json",
            )
        self._json = parse_json(body, _ANALYSED_FIELDS)

    async def _receive_within_limit(self) -> Message:
        message = await self._receive_any()
        self._received += len(message.get("body", b""))
        self._check(self._received)
        return message

    def _check(self, size: int) -> None:
        if size > self._limit:
            # FastAPI lets only this type of exception out of its form parser unchanged.
            raise HTTPException(
                413,
                f"body: it is larger than the limit of {self._limit:,} bytes "
                f"(SYNTAGMA_{self._setting.upper()}). Send less at a time.",
            )
