"""The application factory. `uvicorn app.main:app` serves it with the environment's settings."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import Any

from fastapi import FastAPI

from app import __version__
from app.api.http.access import Gate
from app.api.http.cross_origin import CrossOrigin
from app.api.http.problems import handle_problems
from app.api.routers import ROUTERS
from app.api.scheduling.compute import Compute
from app.api.scheduling.merging import Merger
from app.api.system.observation import Observation
from app.api.system.openapi import describe_api
from app.api.system.playground import add_playground
from app.logs import configure_logs
from app.memory import settle_in
from app.services.admin.startup import start_backend
from app.services.workers.runner import running_jobs
from app.settings import Settings


class Syntagma(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return describe_api(self)


def create_app(settings: Settings | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Any]]:
        chosen = settings or Settings()
        configure_logs(chosen.log_level)
        settle_in()
        with (
            closing(start_backend(chosen)) as backend,
            closing(Compute(backend.settings)) as compute,
            running_jobs(backend),
        ):
            gate, merger = Gate(backend), Merger(compute)
            yield {"backend": backend, "compute": compute, "gate": gate, "merger": merger}

    app = Syntagma(
        title="Syntagma",
        summary="A self-hosted NLP service with a versioned model registry.",
        version=__version__,
        lifespan=lifespan,
        separate_input_output_schemas=False,
        docs_url=None,  # FastAPI's own pages load their scripts from other hosts
        redoc_url=None,
        # FastAPI's own telemetry would record exceptions' messages, which may quote users' text.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    handle_problems(app)
    app.add_middleware(Observation)
    app.add_middleware(CrossOrigin)
    for router in ROUTERS:
        app.router.routes += router.routes  # `include_router` would match each request twice
    add_playground(app)
    return app


app = create_app()
