"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.constituency.grammar.algorithm import EARLEY
from syntagma.tasks.constituency.pcfg.algorithm import PCFG
from syntagma.tasks.constituency.spans.algorithm import SPAN

ALGORITHMS: tuple[AnyAlgorithm, ...] = (SPAN, PCFG, EARLEY)
