"""The algorithms that make a matcher."""

from syntagma.tasks.matching.stored import PATTERNS

ALGORITHMS = (PATTERNS,)
