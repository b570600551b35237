"""Other accounts cannot read what users stored."""

import os
import sqlite3
import stat
from contextlib import closing

import pytest

from app.services.backend import Backend
from app.settings import Settings

pytestmark = pytest.mark.skipif(os.name != "posix", reason="file modes are POSIX's")

DATABASE_FILES = ("syntagma.db", "syntagma.db-wal", "syntagma.db-shm")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def modes(folder, *names):
    return {stat.S_IMODE((folder / name).stat().st_mode) for name in names}


def migrated(**settings):
    backend = Backend.open(Settings(**settings))
    backend.database.migrate()
    return closing(backend)


def test_a_new_installation_is_its_owners_alone(tmp_path):
    with migrated(data_dir=tmp_path / "data"):
        assert modes(tmp_path, "data") == {0o700}
        assert modes(tmp_path / "data", *DATABASE_FILES) == {0o600}


def test_so_is_a_database_outside_the_data_folder(tmp_path):
    with migrated(data_dir=tmp_path / "data", database_url=f"sqlite:///{tmp_path}/syntagma.db"):
        assert modes(tmp_path, *DATABASE_FILES) == {0o600}


@pytest.mark.parametrize(("before", "after"), [(0o644, 0o600), (0o664, 0o660)])
def test_an_older_installation_is_closed_to_all_but_a_group_that_writes(tmp_path, before, after):
    tmp_path.chmod(0o755)
    (tmp_path / "artifacts").mkdir()
    with closing(sqlite3.connect(tmp_path / "syntagma.db")) as older:
        older.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (id int)")
        for name in DATABASE_FILES:
            (tmp_path / name).chmod(before)
        with migrated(data_dir=tmp_path):
            assert modes(tmp_path, *DATABASE_FILES) == {after}
    assert modes(tmp_path, "artifacts", "indexes", "jobs", "scratch") == {0o700}
    assert modes(tmp_path, ".") == {0o755}
