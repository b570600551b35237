"""Faults that waiting cannot cure are named, and never passed off as outages."""

import secrets
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy

from app.storage.database import Database
from syntagma.core.errors import StorageFaultError, UnavailableError
from tests.storage.parts import PASSWORD, run_command
from tests.storage.relay import administer, changed_url
from tests.support import free_port, ok, problem, serve_in_thread, wait_until


def fault_of(url):
    with closing(Database(url)) as database, pytest.raises(StorageFaultError) as raised:
        database.migrate()
    return raised.value


@pytest.fixture
def owned(guarded_postgres):
    """The name of a new role and its database, their URL, and an administrator's connection."""
    name = f"shop_{secrets.token_hex(4)}"
    with administer(guarded_postgres) as admin:
        admin.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{PASSWORD}'")
        admin.execute(f"CREATE DATABASE {name} OWNER {name}")
    with administer(changed_url(guarded_postgres, database=name)) as admin:
        yield name, changed_url(guarded_postgres, username=name, database=name), admin


@pytest.mark.parametrize(
    ("change", "code", "named"),
    [
        ({"database": "absent"}, "database_missing", '"absent"'),
        ({"password": "mistyped-password"}, "database_authentication_failed", "password"),
        ({"username": "stranger"}, "database_authentication_failed", "role"),
        ({"query": {"sslmode": "require"}}, "database_tls_failed", "sslmode"),
        ({"query": {"sslmode": "always"}}, "database_option_refused", '"sslmode"'),
        ({"query": {"colour": "red"}}, "database_option_refused", '"colour"'),
        ({"query": {"connect_timeout": "x"}}, "database_option_refused", '"connect_timeout"'),
        ({"query": {"options": "-c colour=red"}}, "database_option_refused", '"colour"'),
        ({"query": {"options": "-c search_path=absent"}}, "database_schema_missing", "search_path"),
    ],
)
def test_a_wrong_url_is_named_without_its_password(guarded_postgres, change, code, named):
    fault = fault_of(changed_url(guarded_postgres, **change))
    assert fault.code == code
    assert named in fault.detail
    assert "-password" not in fault.detail


def test_a_missing_role_is_named_if_the_server_admits_it(owned, guarded_postgres):
    _, _, admin = owned
    (rules,) = admin.execute("SHOW hba_file").fetchone()
    admin.execute(
        "COPY (VALUES ('host all trusted 127.0.0.1/32 trust'), "
        f"('host all all 127.0.0.1/32 scram-sha-256')) TO '{rules}'"
    )
    admin.execute("SELECT pg_reload_conf()")
    url = changed_url(guarded_postgres, username="trusted")
    wait_until(lambda: fault_of(url).code == "database_role_missing")
    assert '"trusted"' in fault_of(url).detail


@pytest.mark.parametrize(
    ("statement", "code"),
    [
        ("ALTER ROLE {0} NOLOGIN", "database_permission_denied"),
        ("REVOKE CONNECT ON DATABASE {0} FROM {0}, PUBLIC", "database_permission_denied"),
        (
            "REVOKE CREATE ON SCHEMA public FROM PUBLIC; ALTER DATABASE {0} OWNER TO admin",
            "database_permission_denied",
        ),
        ("ALTER ROLE {0} SET default_transaction_read_only = on", "database_read_only"),
    ],
)
def test_what_a_role_may_not_do_is_named(owned, statement, code):
    name, url, admin = owned
    admin.execute(statement.format(name))
    assert fault_of(url).code == code


def test_a_running_server_names_a_fault_and_recovers_when_it_is_mended(owned, new_installation):
    name, url, admin = owned
    with serve_in_thread(new_installation().model_copy(update={"database_url": url})) as client:
        admin.execute(f"REVOKE ALL ON versions FROM {name}")
        for path, status in (("/v1/models", 500), ("/readyz", 503)):
            response = client.get(path)
            assert problem(response, status)["code"] == "database_permission_denied"
            assert "retry-after" not in response.headers
        admin.execute(f"GRANT ALL ON versions TO {name}")
        ok(client.get("/readyz"))


def test_connections_to_a_read_only_server_are_replaced(owned):
    name, url, admin = owned
    admin.execute(f"ALTER ROLE {name} SET default_transaction_read_only = on")
    with closing(Database(url)) as database:
        with pytest.raises(StorageFaultError, match="read-only"):
            database.migrate()
        admin.execute(f"ALTER ROLE {name} RESET default_transaction_read_only")
        database.migrate()


def test_a_command_prints_the_cause_on_one_line(guarded_postgres, new_installation):
    url = changed_url(guarded_postgres, database="absent")
    ended = run_command(new_installation().model_copy(update={"database_url": url}), "models")
    assert ended.returncode == 1
    (line,) = ended.stderr.splitlines()
    assert line.startswith('error: database_missing: The database "absent" does not exist.')


def test_a_server_that_is_down_is_still_an_outage():
    pytest.importorskip("psycopg")
    with pytest.raises(UnavailableError):
        Database(f"postgresql://127.0.0.1:{free_port()}/shop").ping()


def test_an_old_sqlite_is_refused_by_version(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StorageFaultError, match=r"SQLite 3\.34\.1.* 3\.35"):
        Database(f"sqlite:///{tmp_path}/old.db")


def test_sqlite_files_that_cannot_be_used_are_named(tmp_path):
    (tmp_path / "folder").mkdir()
    assert fault_of(f"sqlite:///{tmp_path}/folder").code == "database_cannot_open"
    (tmp_path / "text").write_text("This is not a database. " * 100)
    assert fault_of(f"sqlite:///{tmp_path}/text").code == "database_damaged"

    (tmp_path / "fixed").touch()
    database = Database(f"sqlite:///file:{tmp_path}/fixed?mode=ro&uri=true")
    with pytest.raises(StorageFaultError, match="read-only"), database.write() as connection:
        connection.exec_driver_sql("CREATE TABLE notes (id int)")


def test_a_faulty_statement_is_not_an_outage(new_installation, database):
    with (
        closing(Database(new_installation(database).database())) as opened,
        pytest.raises(sqlalchemy.exc.DBAPIError),
        opened.read() as connection,
    ):
        connection.exec_driver_sql("SELECT FROM FROM")
