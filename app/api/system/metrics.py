"""/metrics, for Prometheus."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from fastapi import Response
from fastapi.responses import PlainTextResponse
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from app.api.http.dependencies import AppBackend
from app.api.http.routing import ANY_SCOPE, api_router
from app.services.backend import Backend
from app.services.jobs.queue import count_jobs
from app.storage.disk_faults import disk_full, is_full
from syntagma.core.errors import DiskFullError, StorageFaultError, UnavailableError

router = api_router("health", scopes=ANY_SCOPE, root="")

_REQUESTS = Counter(
    "syntagma_requests", "Requests answered.", ["operation", "status"], registry=None
)
_SECONDS = Histogram(
    "syntagma_request_seconds",
    "Time from a request's headers to the end of its reply.",
    ["operation"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
    registry=None,
)


def count_request(operation: str, status: int, seconds: float) -> None:
    try:
        requests, durations = _series(operation, status)
    except DiskFullError:
        return
    requests.inc()
    durations.observe(seconds)


@cache
def _series(operation: str, status: int) -> tuple[Counter, Histogram]:
    # Workers count in a sparse, mapped file. A new page of it on a full disk would be a SIGBUS.
    if (folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR")) and is_full(Path(folder)):
        raise disk_full("The disk")
    return _REQUESTS.labels(operation, status), _SECONDS.labels(operation)


class _Jobs(Collector):
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def collect(self) -> Iterator[GaugeMetricFamily]:
        family = GaugeMetricFamily("syntagma_jobs", "Jobs in the database.", labels=["status"])
        with suppress(UnavailableError, StorageFaultError):
            for status, count in count_jobs(self._backend).items():
                family.add_metric([status], count)
        yield family


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(backend: AppBackend) -> Response:
    """Counts and durations of requests, summed over this server's worker processes."""
    registry = CollectorRegistry()
    if os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_REQUESTS)
        registry.register(_SECONDS)
    registry.register(_Jobs(backend))
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
