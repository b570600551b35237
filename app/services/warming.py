"""Compiles the serving kernels ahead of the first request. Numba keeps them on disk."""

import logging
import multiprocessing
from contextlib import closing, suppress

from app import __version__
from app.errors import NotFoundError
from app.services.backend import Backend
from app.services.operations.operation import InputKind
from app.services.operations.running import run_operation
from app.services.operations.table import OPERATIONS
from app.settings import Settings

logger = logging.getLogger(__name__)

_TEXT = "Dr. Ito couldn't beleive it. The café in Paris was lovely!"
_TEXT_OPERATIONS = [
    name
    for name, operation in OPERATIONS.items()
    if operation.default_model and operation.inputs in (InputKind.TEXT, InputKind.TEXT_OR_WORDS)
]


def warm_up_once(backend: Backend) -> None:
    """In other processes: two halve the wait, and the compiler's memory goes when they end."""
    marker = backend.settings.data_dir / f"warmed-{__version__}"
    if marker.exists():
        return
    logger.info("Compiling kernels for this machine. Only a first start takes this minute")
    context = multiprocessing.get_context("spawn")
    compilers = [
        context.Process(target=_warm, args=(backend.settings, _TEXT_OPERATIONS[half::2]))
        for half in range(2)
    ]
    for compiler in compilers:
        compiler.start()
    for compiler in compilers:
        compiler.join()
    marker.touch()


def _warm(settings: Settings, names: list[str]) -> None:
    with closing(Backend.open(settings)) as backend:
        for operation in map(OPERATIONS.__getitem__, names):
            with suppress(NotFoundError):  # a user may delete any bundled model
                run_operation(backend, operation, None, [_TEXT], operation.options())
