"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.relations.open_triples.algorithm import REVERB
from syntagma.tasks.relations.transformer.algorithm import TRANSFORMER
from syntagma.tasks.relations.weak.bootstrapping import BOOTSTRAPPING
from syntagma.tasks.relations.weak.distant_supervision import DISTANT_SUPERVISION

ALGORITHMS: tuple[AnyAlgorithm, ...] = (TRANSFORMER, REVERB, BOOTSTRAPPING, DISTANT_SUPERVISION)
