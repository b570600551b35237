"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.coreference.rules.methods import CENTERING, HOBBS, LAPPIN_LEASS
from syntagma.tasks.coreference.transformer.algorithm import TRANSFORMER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (TRANSFORMER, LAPPIN_LEASS, HOBBS, CENTERING)
