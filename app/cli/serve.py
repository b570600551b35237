"""`syntagma serve` and `syntagma worker`."""

import logging
import os
from contextlib import closing
from typing import Annotated, Any

import typer
import uvicorn
from uvicorn.importer import import_from_string

from app.logs import configure_logs
from app.services.admin.keys import list_keys
from app.services.admin.startup import start_backend
from app.services.backend import Backend
from app.services.operations.warming import warm_up_once
from app.services.support.orphans import stop_with_parent
from app.services.workers.broker import run_worker
from app.settings import Settings

logger = logging.getLogger(__name__)

# Longer than the 60 seconds of common load balancers, so that they are the side that hangs up.
_KEEP_ALIVE_SECONDS = 75
_ORPHAN_GRACE_SECONDS = 5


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
        _warn_if_keyless(backend)
        backend.database.close()
        if workers > 1:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(metrics)
        uvicorn.run(
            f"{__name__}:{_load_app.__name__}",
            factory=True,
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


def _load_app() -> Any:
    """Runs in each server process. Uvicorn's workers would otherwise outlive a killed parent."""
    stop_with_parent(_ORPHAN_GRACE_SECONDS)
    return import_from_string("app.main:app")


def _warn_if_keyless(backend: Backend) -> None:
    if not backend.settings.auth_disabled and not list_keys(backend):
        logger.warning(
            "This server has no API key, so it answers only its own machine. Make a key with "
            "`syntagma keys create NAME` before putting a proxy in front: some proxies cannot be "
            "told from a local client, and would let everyone in"
        )
