"""Liveness and readiness."""

import asyncio
from typing import Literal

from fastapi import APIRouter, Response

from app import __version__
from app.api.http.dependencies import AppBackend, AppCompute
from app.api.http.problems import Problem, error_response
from app.api.http.schemas import Reply
from app.services.admin.readiness import Readiness
from syntagma.core.errors import SyntagmaError

router = APIRouter(tags=["health"], generate_unique_id_function=lambda route: route.name)

_CHECK_SECONDS = 3


class Health(Reply):
    status: Literal["ok"] = "ok"
    version: str = __version__


@router.get("/healthz")
async def check_health() -> Health:
    """Answers whenever the process is alive."""
    return Health()


def check_readiness(backend: AppBackend) -> Health:
    """Raise what keeps the database or the artifact store from answering, if anything does."""
    readiness = backend.shared(Readiness)
    try:
        readiness.check().result(_CHECK_SECONDS)
    except TimeoutError:
        raise readiness.overdue() from None
    return Health()


@router.get(
    "/readyz", name="check_readiness", response_model=Health, responses={503: {"model": Problem}}
)
async def report_readiness(backend: AppBackend, compute: AppCompute) -> Health | Response:
    """Answers 200 while requests can be answered, and otherwise 503 with the cause.

    It fails while the database or the artifact store is unavailable or refuses the server, and
    while there is no room in the queue for a short request.
    """
    readiness = backend.shared(Readiness)
    check = asyncio.wrap_future(readiness.check())
    try:
        await asyncio.wait_for(check, _CHECK_SECONDS)
        with compute.places(0), compute.other_requests:
            return Health()
    except TimeoutError:
        return error_response(readiness.overdue())
    except SyntagmaError as error:
        return error_response(error, 503)
