"""Liveness and readiness."""

from typing import Literal

from fastapi import APIRouter

from app import __version__
from app.api.dependencies import AppBackend
from app.api.problems import Problem
from app.api.schemas import Reply

router = APIRouter(tags=["health"], generate_unique_id_function=lambda route: route.name)


class Health(Reply):
    status: Literal["ok"] = "ok"
    version: str = __version__


@router.get("/healthz")
async def check_health() -> Health:
    """Answers whenever the process is alive."""
    return Health()


@router.get("/readyz", responses={503: {"model": Problem}})
def check_readiness(backend: AppBackend) -> Health:
    """Answers 200 while the database can be reached, and 503 otherwise."""
    backend.database.ping()
    return Health()
