"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.values.value_rules import VALUE_RULES

ALGORITHMS: tuple[AnyAlgorithm, ...] = (VALUE_RULES,)
