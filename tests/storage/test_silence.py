"""Connections to Postgres that stop answering without closing."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from app.cli.session import complete
from app.services.backend import Backend
from app.services.jobs.queue import get_job
from app.storage.database import Database
from syntagma.core.errors import UnavailableError
from tests.samples import reviews, submit_training
from tests.storage.parts import pgbouncer
from tests.storage.relay import relayed_postgres
from tests.support import (
    PATIENCE,
    ServerProcess,
    finished,
    ok,
    problem,
    serve_in_thread,
    succeeded,
    upload,
    wait_until,
)

TEXTS = {"texts": ["tea"]}


@pytest.fixture
def relayed(new_installation):
    settings = new_installation("postgres")
    with relayed_postgres(settings.database_url) as relay:
        yield settings.model_copy(update={"database_url": relay.url}), relay


@pytest.fixture
def pool():
    """It waits for no thread, so that a test that hangs still fails."""
    executor = ThreadPoolExecutor(100)
    yield executor
    executor.shutdown(wait=False)


@pytest.fixture(params=["direct", "pgbouncer"])
def route(request, new_installation):
    """A database and the relay that leads to it, perhaps through PgBouncer."""
    url = new_installation("postgres").database_url
    with ExitStack() as stack:
        if request.param == "pgbouncer":
            url, _ = stack.enter_context(pgbouncer(url))
        relay = stack.enter_context(relayed_postgres(url))
        yield stack.enter_context(closing(Database(relay.url))), relay


def test_requests_get_503_while_the_database_is_silent_and_then_recover(relayed, pool):
    settings, relay = relayed
    with serve_in_thread(settings) as client:
        dataset = upload(client, "labelled", reviews())
        relay.silence(new_connections=True)
        asked = [pool.submit(client.get, path) for path in ["/readyz", "/v1/models"] * 30]
        asked.append(pool.submit(client.post, "/v1/embed", json=TEXTS))
        ok(client.get("/healthz"))
        for request in asked:
            assert problem(request.result(), 503)["code"] == "database_unavailable"

        relay.admit()
        wait_until(lambda: client.get("/readyz").is_success)
        ok(client.post("/v1/embed", json=TEXTS))
        succeeded(client, submit_training(client, "shop", dataset))


def test_an_attempt_that_times_out_after_the_recovery_refuses_nobody():
    pytest.importorskip("psycopg")
    from psycopg.errors import ConnectionTimeout

    from app.storage.postgres.connector import Connector

    attempt = Connector()._failing_fast

    def time_out(meanwhile):
        with attempt():
            meanwhile()
            raise ConnectionTimeout("silent")

    def connect():
        with attempt():
            pass

    with pytest.raises(ConnectionTimeout, match="silent"):
        time_out(connect)
    with pytest.raises(ConnectionTimeout, match="silent"):
        time_out(lambda: None)
    with pytest.raises(ConnectionTimeout, match="last attempt"):
        connect()


def test_sigterm_ends_a_server_whose_database_is_silent(relayed):
    settings, relay = relayed
    with ServerProcess(settings) as server:
        relay.silence(new_connections=True)
        problem(server.client.get("/readyz"), 503)
        server.process.terminate()
        try:
            server.process.wait(PATIENCE)
        finally:
            server.kill()
    assert server.process.returncode in (0, -15)


def test_a_silent_connection_in_the_pool_is_replaced_unnoticed(route, pool):
    database, relay = route
    database.ping()
    relay.silence()

    def read():
        with database.read() as connection:
            return connection.exec_driver_sql("SELECT 7").scalar()

    assert pool.submit(read).result(PATIENCE) == 7


def test_a_transaction_that_goes_silent_fails_and_gives_up_its_locks(route, pool):
    database, relay = route

    def write(table, *, silenced):
        with database.write_registry() as connection:
            connection.exec_driver_sql(f"CREATE TABLE {table} (id int)")
            if silenced:
                relay.silence()

    with pytest.raises(UnavailableError):
        pool.submit(write, "notes", silenced=True).result(PATIENCE)
    pool.submit(write, "notes", silenced=False).result(PATIENCE)


def test_long_statements_and_lock_waits_are_not_cut(route, pool, monkeypatch):
    # Ten times faster than in use, so that the statement outlasts every limit many times.
    for name, seconds in (("_QUIET", 0.2), ("_REPLY", 0.1), ("_UNKNOWN", 1)):
        monkeypatch.setattr(f"app.storage.postgres.connection.{name}_SECONDS", seconds)
    monkeypatch.setattr("app.storage.postgres.connector._SURVEY_SECONDS", 0.1)
    database, _ = route
    with database.write_registry() as connection:
        migration = pool.submit(database.migrate)
        assert connection.exec_driver_sql("SELECT 7 FROM pg_sleep(3)").scalar() == 7
        assert not migration.done()
    migration.result(PATIENCE)


def test_a_statement_that_is_never_answered_is_given_up(route, pool):
    database, relay = route

    def read():
        with database.read() as connection:
            relay.silence()
            connection.exec_driver_sql("SELECT %s", ("a" * 2**24,))

    with pytest.raises(UnavailableError):
        pool.submit(read).result(PATIENCE)


def test_silence_behind_pgbouncer_is_an_outage(new_installation, pool):
    url = new_installation("postgres").database_url
    with pgbouncer(url) as (pooled, relay), closing(Database(pooled)) as database:
        database.ping()
        relay.silence(new_connections=True)
        with pytest.raises(UnavailableError):
            pool.submit(database.ping).result(PATIENCE)


def test_a_command_sees_its_job_through_an_outage(relayed, pool):
    settings, relay = relayed
    settings = settings.model_copy(update={"job_slots": 0})
    with serve_in_thread(settings) as client:
        dataset = upload(client, "labelled", reviews())
        job_id = ok(submit_training(client, "shop", dataset))["id"]
    with closing(Backend.open(settings)) as backend:
        job = get_job(backend, job_id)
        relay.silence(new_connections=True)
        command = pool.submit(complete, backend, job, as_json=False)
        wait_until(lambda: backend.database.last_outage > 0, "the outage to be noticed")
        relay.admit()
        assert command.result(PATIENCE)["model"] == "shop@1"


def test_a_running_job_keeps_its_attempt_when_its_connections_go_silent(relayed):
    settings, relay = relayed
    with serve_in_thread(settings) as client:
        dataset = upload(client, "labelled", reviews())
        response = submit_training(client, "shop", dataset)
        wait_until(lambda: ok(client.get(f"/v1/jobs/{ok(response)['id']}"))["attempt"], "its start")
        relay.silence()
        job = finished(client, response)
    assert (job["status"], job["attempt"]) == ("succeeded", 1)
