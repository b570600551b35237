"""Compiles the serving kernels ahead of the first request. Numba keeps them on disk."""

import logging
import multiprocessing
import sys
from contextlib import closing, suppress

from app import __version__
from app.logs import configure_logs
from app.services.backend import Backend
from app.services.operations.running import run_operation
from app.services.support.orphans import die_with_parent
from app.settings import Settings
from syntagma.bundled import bundled_models
from syntagma.catalog import OPERATIONS
from syntagma.core.errors import NotFoundError
from syntagma.tasks.search.warming import warm_up_search

logger = logging.getLogger(__name__)

_TEXT = "Dr. Ito couldn't beleive it. The café in Paris was lovely!"


def warm_up_once(backend: Backend) -> bool:
    """In other processes: two halve the wait, and the compiler's memory goes when they end.

    Returns False if either failed. The next call then tries again.
    """
    marker = backend.settings.data_dir / f"warmed-{__version__}"
    if marker.exists():
        return True
    logger.info("Compiling kernels for this machine. Only a first start takes this minute")
    context = multiprocessing.get_context("spawn")
    names = _text_operations()
    compilers = [
        context.Process(target=_warm, args=(backend.settings, names[half::2], half == 1))
        for half in range(2)
    ]
    for compiler in compilers:
        compiler.start()
    for compiler in compilers:
        compiler.join()
    if statuses := [compiler.exitcode for compiler in compilers if compiler.exitcode]:
        logger.warning(
            "Warming up failed with exit status %s. Kernels will be compiled on first use, "
            "and the next start will try again",
            statuses[0],
        )
        return False
    marker.touch()
    return True


def _text_operations() -> list[str]:
    """Without those on a transformer, which is unpacked only when it is first used."""
    fast = {name for name, model in bundled_models().items() if "base" not in model.dependencies}
    return [
        name for name, own in OPERATIONS.items() if own.takes_texts and own.default_model in fast
    ]


def _warm(settings: Settings, names: list[str], with_search: bool = False) -> None:
    die_with_parent()
    configure_logs(settings.log_level)
    try:
        with closing(Backend.open(settings)) as backend:
            for operation in map(OPERATIONS.__getitem__, names):
                with suppress(NotFoundError):  # a user may delete any bundled model
                    run_operation(backend, operation, None, [_TEXT], operation.options())
        if with_search:
            warm_up_search()
    except Exception as error:
        logger.exception("Warming up met an error: %s", error)  # no user's text is involved
        sys.exit(1)
