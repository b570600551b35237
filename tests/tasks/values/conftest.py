import pytest

from syntagma.bundled import load_bundled


@pytest.fixture(scope="session")
def bundled():
    return load_bundled("en-values")
