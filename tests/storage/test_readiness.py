"""/readyz fails when requests do, and waits behind none of them."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event, Semaphore

import pytest

from app.api.system.health import check_readiness
from app.services.backend import Backend
from app.services.data import datasets
from syntagma.core.errors import StorageFaultError
from tests.storage.relay import administer
from tests.support import ok, problem, serve_in_thread, wait_until

FASTAPI_THREADS = 40


@pytest.fixture
def held(monkeypatch):
    """Listing datasets keeps its thread until `held.release` is set."""
    list_datasets = datasets.list_datasets

    def hold(*arguments):
        hold.entered.release()
        hold.release.wait()
        return list_datasets(*arguments)

    hold.entered, hold.release = Semaphore(0), Event()
    monkeypatch.setattr(datasets, "list_datasets", hold)
    return hold


@pytest.mark.parametrize(
    ("queue", "requests", "status"), [(256, FASTAPI_THREADS, 200), (1, 2, 503)]
)
def test_it_answers_while_threads_are_busy_and_fails_when_the_queue_is_full(
    new_installation, held, queue, requests, status
):
    settings = new_installation(threads=1, max_queued_requests=queue)
    with serve_in_thread(settings) as client, ThreadPoolExecutor(requests) as pool:
        try:
            for _ in range(requests):
                pool.submit(client.get, "/v1/datasets")
                held.entered.acquire()
            assert client.get("/readyz").status_code == status
        finally:
            held.release.set()
        wait_until(lambda: client.get("/readyz").is_success)


def test_it_fails_while_a_table_that_requests_read_is_locked(new_installation):
    settings = new_installation("postgres")
    with serve_in_thread(settings) as client, administer(settings.database_url) as admin:
        with admin.transaction():
            admin.execute("LOCK TABLE versions")
            assert problem(client.get("/readyz"), 503)["code"] == "database_unavailable"
            ok(client.get("/healthz"))
        ok(client.get("/readyz"))


def test_a_database_without_tables_is_not_ready(new_installation, database):
    with closing(Backend.open(new_installation(database))) as backend:
        with pytest.raises(StorageFaultError, match="tables"):
            check_readiness(backend)
        backend.database.migrate()
        assert check_readiness(backend).status == "ok"
