"""`syntagma serve` and `syntagma worker`."""

import os
from contextlib import closing
from typing import Annotated

import typer
import uvicorn

from app.logs import configure_logs
from app.services.jobs.broker import run_worker
from app.services.startup import start_backend
from app.services.warming import warm_up_once
from app.settings import Settings

# Longer than the 60 seconds of common load balancers, so that they are the side that hangs up.
_KEEP_ALIVE_SECONDS = 75


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Server processes.")] = 1,
    warm: Annotated[bool, typer.Option(help="On a first start, compile before serving.")] = True,
) -> None:
    """Serve the HTTP API, and run queued jobs."""
    settings = Settings()
    configure_logs(settings.log_level)
    # Set up here first, so that a fault is one clear line and not a traceback from each worker.
    with closing(start_backend(settings)) as backend, backend.scratch.folder() as metrics:
        if warm:
            warm_up_once(backend)
        backend.database.close()
        if workers > 1:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(metrics)
        uvicorn.run(
            "app.main:app",
            host=host,
            port=port,
            workers=workers,
            log_config=None,
            access_log=False,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=round(settings.request_max_seconds),
            timeout_worker_healthcheck=60,  # compiling a kernel can hold the GIL for a while
        )


def worker() -> None:
    """Run the jobs of servers that share this database and broker."""
    settings = Settings()
    configure_logs(settings.log_level)
    with closing(start_backend(settings)) as backend:
        run_worker(backend)
