"""Repeats a problem in the members where another service's clients look for it."""

from collections.abc import Callable, Mapping
from typing import Any

import orjson
from fastapi import Request, Response
from starlette.exceptions import HTTPException

from app.api.http.routing import Handler
from syntagma.core.errors import SyntagmaError

Members = Callable[[Mapping[str, Any]], Mapping[str, Any]]
"""Takes a problem document, and gives the members to add to it."""


def adding_to_problems(handle: Handler, members: Members) -> Handler:
    async def answer(request: Request) -> Response:
        try:
            return await handle(request)
        except (SyntagmaError, HTTPException) as error:
            kind = SyntagmaError if isinstance(error, SyntagmaError) else HTTPException
            usual: Response = await request.app.exception_handlers[kind](request, error)
        problem = orjson.loads(usual.body)
        del usual.headers["content-length"]
        body = orjson.dumps({**problem, **members(problem)})
        return Response(body, usual.status_code, usual.headers)

    return answer


def message_of(problem: Mapping[str, Any], default_model: str | None) -> str:
    """A program that has just moved here still names the other service's model."""
    if problem["code"] in ("model_not_found", "invalid_name"):
        return f"{problem['detail']} The bundled model for this route is {default_model}."
    return str(problem["detail"])
