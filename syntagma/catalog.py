"""The one table of tasks. Routes, jobs and storage know algorithms and operations only from it."""

from enum import StrEnum
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from syntagma.analysis import analysis_of
from syntagma.core.algorithm import AnyAlgorithm
from syntagma.core.errors import InvalidInputError
from syntagma.core.kinds import KINDS
from syntagma.core.operation import AnyOperation
from syntagma.tasks import PACKAGES


def _gathered(module: str) -> list[Any]:
    """From each package that has the module, the rows that it lists under the same name."""
    names = filter(find_spec, (f"syntagma.tasks.{package}.{module}" for package in PACKAGES))
    return [row for name in names for row in getattr(import_module(name), module.upper())]


ALGORITHMS: tuple[AnyAlgorithm, ...] = tuple(_gathered("algorithms"))
OPERATIONS: dict[str, AnyOperation] = {each.name: each for each in _gathered("operations")}
OPERATIONS["analyze"] = analysis_of(OPERATIONS.values())

if TYPE_CHECKING:
    KindName = str
else:  # for schemas and flags; made here, once every task has declared its kinds of dataset
    KindName = StrEnum("DatasetKind", {name.upper(): str(name) for name in KINDS})


def find_algorithm(task: str, name: str) -> AnyAlgorithm:
    of_task = {algorithm.name: algorithm for algorithm in ALGORITHMS if algorithm.task == task}
    if name not in of_task:
        raise InvalidInputError(
            f"algorithm: task {str(task)!r} has no algorithm {name!r}. "
            f"Choose from: {', '.join(of_task)}.",
            code="unknown_algorithm",
        )
    return of_task[name]
