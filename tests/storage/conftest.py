import pytest

from tests.storage.parts import own_postgres


@pytest.fixture(scope="session")
def guarded_postgres():
    """The URL of a server whose roles, passwords and tablespaces the tests may change."""
    with own_postgres() as url:
        yield url
