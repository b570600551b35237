"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.parsing.arc_eager.algorithm import ARC_EAGER
from syntagma.tasks.parsing.biaffine.algorithm import BIAFFINE

ALGORITHMS: tuple[AnyAlgorithm, ...] = (BIAFFINE, ARC_EAGER)
