"""Makes a data folder and its database ready to use, whether new or from an older release."""

from app.services.backend import Backend
from app.services.registry.bundled import register_bundled_models
from app.settings import Settings


def start_backend(settings: Settings) -> Backend:
    backend = Backend.open(settings)
    try:
        backend.scratch.sweep()  # first, since what it frees may be all the space that there is
        backend.database.migrate()
        register_bundled_models(backend)
    except BaseException:
        backend.close()
        raise
    return backend
