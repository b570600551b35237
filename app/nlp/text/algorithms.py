"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm

ALGORITHMS: tuple[AnyAlgorithm, ...] = ()
