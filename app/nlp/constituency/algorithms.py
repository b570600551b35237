"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.constituency.grammar.algorithm import EARLEY
from app.nlp.constituency.pcfg.algorithm import PCFG
from app.nlp.constituency.spans.algorithm import SPAN

ALGORITHMS: tuple[AnyAlgorithm, ...] = (SPAN, PCFG, EARLEY)
