from contextlib import ExitStack, closing

import pytest

from app.services.admin.startup import start_backend


@pytest.fixture
def new_backend(new_installation, database):
    """Opens an installation with no server and no job runner: `new_backend(job_attempts=1)`."""
    with ExitStack() as backends:
        yield lambda **settings: backends.enter_context(
            closing(start_backend(new_installation(database, **settings)))
        )


@pytest.fixture
def backend(new_backend):
    return new_backend()
