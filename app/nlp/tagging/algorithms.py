"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.tagging.crf import CRF
from app.nlp.tagging.hmm import HMM

ALGORITHMS: tuple[AnyAlgorithm, ...] = (CRF, HMM)
