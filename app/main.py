"""The application factory. `uvicorn app.main:app` serves it with the environment's settings."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import Any

from fastapi import FastAPI

from app import __version__
from app.api.compute import Compute
from app.api.openapi import describe_api
from app.api.problems import handle_problems
from app.api.routers import ROUTERS
from app.services.jobs.runner import running_jobs
from app.services.startup import start_backend
from app.settings import Settings


class Syntagma(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return describe_api(self)


def create_app(settings: Settings | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Any]]:
        with (
            closing(start_backend(settings or Settings())) as backend,
            closing(Compute(backend.settings)) as compute,
            running_jobs(backend),
        ):
            yield {"backend": backend, "compute": compute}

    app = Syntagma(
        title="Syntagma",
        summary="A self-hosted NLP service with a versioned model registry.",
        version=__version__,
        lifespan=lifespan,
        separate_input_output_schemas=False,
        redoc_url=None,
    )
    handle_problems(app)
    for router in ROUTERS:
        app.include_router(router)
    return app


app = create_app()
