import importlib
import pkgutil
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.storage import tables
from app.storage.database import Database
from app.storage.scratch import Scratch
from app.storage.tables.base import metadata
from syntagma.core.errors import ConflictError, InvalidInputError


@pytest.fixture
def migrated(new_installation, database):
    with closing(Database(new_installation(database).database())) as opened:
        opened.migrate()
        yield opened


def test_migrations_build_the_declared_schema(migrated):
    for module in pkgutil.iter_modules(tables.__path__):
        importlib.import_module(f"{tables.__name__}.{module.name}")
    with migrated.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_newer_database_is_left_alone(migrated):
    with migrated.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(ConflictError, match="newer release"):
        migrated.migrate()


@pytest.mark.parametrize("url", ["mysql://user:secret@host/db", "sqlite://", "nonsense"])
def test_an_unusable_url_is_explained_without_its_password(url):
    with pytest.raises(InvalidInputError, match="postgresql://") as error:
        Database(url)
    assert "secret" not in str(error.value)


def test_sweeping_scratch_spares_folders_in_use(tmp_path):
    scratch = Scratch(tmp_path)
    (tmp_path / "orphan").mkdir()
    with scratch.folder() as in_use:
        scratch.sweep()
        assert [path for path in tmp_path.iterdir() if path.is_dir()] == [in_use]
    assert list(tmp_path.iterdir()) == []
