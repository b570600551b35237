"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.roles.transformer import TRANSFORMER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (TRANSFORMER,)
