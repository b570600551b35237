"""Queues, deadlines and outages. A held operation stands in for a slow one."""

import threading
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import httpx
import pytest
import sqlalchemy

from syntagma.tasks.similarity.static_encoder import StaticEncoder
from tests.conftest import POSTGRES
from tests.support import ok, problem, serve_in_thread, wait_until

LARGE = {"texts": ["hold " * 2000]}
SMALL = {"texts": ["tea"]}


@pytest.fixture
def hold(monkeypatch):
    """Large texts are not encoded until `hold.release` is set."""
    encode = StaticEncoder.encode

    def held(encoder, texts):
        if texts == LARGE["texts"]:
            held.entered.set()
            held.release.wait()
        return encode(encoder, texts)

    held.entered, held.release = threading.Event(), threading.Event()
    monkeypatch.setattr(StaticEncoder, "encode", held)
    return held


def test_a_full_queue_refuses_large_requests_and_still_answers_small_ones(new_installation, hold):
    settings = new_installation(threads=1, max_queued_requests=1)
    with serve_in_thread(settings) as client, ThreadPoolExecutor() as pool:
        try:
            large = [pool.submit(client.post, "/v1/embed", json=LARGE) for _ in range(3)]
            (refused,), accepted = wait(large, return_when=FIRST_COMPLETED)
            assert problem(refused.result(), 503)["code"] == "overloaded"
            assert refused.result().headers["retry-after"] == "1"
            ok(client.post("/v1/embed", json=SMALL))
            ok(client.get("/healthz"))
        finally:
            hold.release.set()
        assert [request.result().status_code for request in accepted] == [200, 200]


def test_a_request_has_a_deadline(new_installation, hold):
    with serve_in_thread(new_installation(request_max_seconds=0.2)) as client:
        response = client.post("/v1/embed", json=LARGE)
        hold.release.set()
    assert problem(response, 503)["code"] == "deadline_exceeded"


def test_shutting_down_finishes_requests_under_way(new_installation, hold):
    with ThreadPoolExecutor() as pool:
        with serve_in_thread(new_installation()) as client:
            request = pool.submit(
                httpx.post,
                client.base_url.join("/v1/embed"),
                json=LARGE,
                timeout=None,
                trust_env=False,
            )
            hold.entered.wait()
            threading.Timer(0.5, hold.release.set).start()
        assert request.result().status_code == 200


def test_a_database_outage_gives_503_and_mends_itself(new_installation):
    settings = new_installation("postgres")
    name = sqlalchemy.make_url(settings.database_url).database
    url = sqlalchemy.make_url(POSTGRES).set(drivername="postgresql+psycopg")
    engine = sqlalchemy.create_engine(
        url, isolation_level="AUTOCOMMIT", poolclass=sqlalchemy.NullPool
    )
    with serve_in_thread(settings) as client, engine.connect() as admin:
        admin.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        admin.exec_driver_sql(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        for response in (client.get("/readyz"), client.post("/v1/embed", json=SMALL)):
            assert problem(response, 503)["code"] == "database_unavailable"
        ok(client.get("/healthz"))

        admin.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        wait_until(lambda: client.get("/readyz").is_success)
        ok(client.post("/v1/embed", json=SMALL))
