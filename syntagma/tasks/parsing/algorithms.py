"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.parsing.arc_eager.algorithm import ARC_EAGER
from syntagma.tasks.parsing.biaffine.algorithm import BIAFFINE
from syntagma.tasks.parsing.lexicon.algorithm import FORM_LIST
from syntagma.tasks.parsing.transformer import TRANSFORMER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (BIAFFINE, ARC_EAGER, TRANSFORMER, FORM_LIST)
