"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.classify.logistic import LOGISTIC_REGRESSION
from app.nlp.classify.naive_bayes import NAIVE_BAYES

ALGORITHMS: tuple[AnyAlgorithm, ...] = (NAIVE_BAYES, LOGISTIC_REGRESSION)
