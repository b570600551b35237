"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.parsing.arc_eager.algorithm import ARC_EAGER
from app.nlp.parsing.biaffine.algorithm import BIAFFINE

ALGORITHMS: tuple[AnyAlgorithm, ...] = (BIAFFINE, ARC_EAGER)
