"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.tagging.crf import CRF
from syntagma.tasks.tagging.hmm import HMM
from syntagma.tasks.tagging.transformer import TRANSFORMER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (CRF, HMM, TRANSFORMER)
