"""PgBouncer in transaction mode gives each transaction to any session."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from app.services.admin.backup import back_up
from app.services.backend import Backend
from app.storage.database import Database
from syntagma.core.errors import StorageFaultError
from tests.samples import train_reviews
from tests.storage.parts import pgbouncer
from tests.storage.relay import administer, changed_url
from tests.support import ok, results, serve_in_thread


@pytest.fixture(scope="module")
def pooled(new_installation):
    settings = new_installation("postgres")
    with pgbouncer(settings.database_url) as (url, _):
        yield settings.model_copy(update={"database_url": url})


def test_reads_writes_jobs_and_backups_all_work(pooled, tmp_path):
    def use(number):
        documents = [{"id": f"{number}-{part}", "text": "red kite"} for part in range(10)]
        ok(client.post("/v1/collections/notes/documents", json={"documents": documents}))
        return [client.get("/v1/models").status_code for _ in range(10)]

    with serve_in_thread(pooled) as client, ThreadPoolExecutor(6) as pool:
        ok(client.put("/v1/collections/notes", json={}))
        assert list(pool.map(use, range(15))) == [[200] * 10] * 15
        train_reviews(client, "shop")
        assert results(client, "classify", model="shop", texts=["superb"])[0]["label"] == "positive"
    with closing(Backend.open(pooled)) as backend:
        assert back_up(backend, tmp_path / "state.zip").rows > 150
    with administer(pooled.database_url) as session:
        for _ in range(3):  # each of the pooler's sessions in turn
            assert session.execute("SELECT * FROM pg_prepared_statements").fetchall() == []


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"database": "absent"}, "database_missing"),
        ({"password": "mistyped"}, "database_authentication_failed"),
        ({"query": {"options": "-c work_mem=8MB"}}, "database_option_refused"),
    ],
)
def test_its_refusals_are_named(pooled, change, code):
    database = Database(changed_url(pooled.database_url, **change))
    with pytest.raises(StorageFaultError) as raised:
        database.ping()
    assert raised.value.code == code


def test_a_statement_that_takes_its_only_session_is_not_cut(new_installation, monkeypatch):
    monkeypatch.setattr("app.storage.postgres.connection._QUIET_SECONDS", 0.2)
    with (
        pgbouncer(new_installation("postgres").database_url, pool_size=1) as (url, _),
        closing(Database(url)) as database,
        database.read() as connection,
    ):
        monkeypatch.setattr("app.storage.postgres.connector._GREETING_SECONDS", 0.2)
        assert connection.exec_driver_sql("SELECT 7 FROM pg_sleep(2.5)").scalar() == 7
