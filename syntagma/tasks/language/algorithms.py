"""This package's rows of the catalog."""

from syntagma.tasks.language.naive_bayes import NAIVE_BAYES

ALGORITHMS = (NAIVE_BAYES,)
