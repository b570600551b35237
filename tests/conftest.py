"""Installations on real databases.

Postgres joins in when SYNTAGMA_TEST_POSTGRES holds the URL of a server on which the tests may
create databases.
"""

import hashlib
import os
import secrets
import shutil
from contextlib import ExitStack, contextmanager

import pytest
import sqlalchemy

from tests.isolation import isolate

isolate()  # before the imports below, since some libraries read their variables when imported
pytest.register_assert_rewrite("tests.support")

from app.settings import Settings  # noqa: E402
from syntagma.bundled import bundled_models  # noqa: E402
from tests.support import serve_in_thread  # noqa: E402

POSTGRES = os.environ.get("SYNTAGMA_TEST_POSTGRES")
DATABASES = ["sqlite", "postgres"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skips_in_ci((yield))


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("SYNTAGMA_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped here: {report.longrepr}"
    return report


@contextmanager
def postgres_database():
    if POSTGRES is None:
        pytest.skip("SYNTAGMA_TEST_POSTGRES is not set")
    url = sqlalchemy.make_url(POSTGRES).set(drivername="postgresql+psycopg")
    name = f"syntagma_test_{secrets.token_hex(6)}"
    server = sqlalchemy.create_engine(url, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    server.dispose()


@pytest.fixture(scope="session")
def unpacked_models(pytestconfig):
    """The bundled artifacts, unpacked once and kept between runs, so installations start fast."""
    folder = pytestconfig.cache.mkdir("artifacts")
    paths = []
    for model in bundled_models().values():
        paths.append(folder / model.artifact_digest)
        if not _is_intact(paths[-1]):
            partial = folder / secrets.token_hex(8)
            model.unpack(partial)
            partial.replace(paths[-1])
    return paths


def _is_intact(path):
    """An earlier run may have damaged the file through one of its hard links."""
    return path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == path.name


@pytest.fixture(scope="session")
def new_installation(tmp_path_factory, unpacked_models):
    """Makes the settings of an unused installation: `new_installation("postgres", threads=1)`."""
    with ExitStack() as databases:

        def create(database="sqlite", **settings):
            url = databases.enter_context(postgres_database()) if database == "postgres" else None
            folder = tmp_path_factory.mktemp("data")
            (folder / "artifacts").mkdir()
            for path in unpacked_models:
                try:
                    os.link(path, folder / "artifacts" / path.name)
                except OSError:
                    shutil.copy(path, folder / "artifacts")
            # The default number of threads follows the machine's cores.
            settings = {"log_level": "warning", "threads": 2, **settings}
            return Settings(data_dir=folder, database_url=url, **settings)

        yield create


@pytest.fixture(params=DATABASES)
def database(request):
    return request.param


@pytest.fixture(scope="session")
def client(new_installation):
    """One SQLite server that all tests share: give what you create a name of its own."""
    with serve_in_thread(new_installation()) as client:
        yield client


@pytest.fixture(scope="session")
def postgres_client(new_installation):
    with serve_in_thread(new_installation("postgres")) as client:
        yield client


@pytest.fixture(params=DATABASES)
def database_client(request):
    """The shared server of each database in turn."""
    return request.getfixturevalue("client" if request.param == "sqlite" else "postgres_client")
