"""The classes and sizes that the trained and the served network share."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, Field

from syntagma.tasks.constituency.trees import Analysis

MAX_WORDS = 200
TAG_SIZE = 128
SPAN_SIZE = 96
LABEL_SIZE = 160
HIDDEN_LIMIT = 6.0

# Spans of like width share a vector: exact up to four words, then by powers of two.
WIDTH_BUCKETS = np.searchsorted([1, 2, 3, 4, 6, 8, 16, 32, 64], np.arange(MAX_WORDS), side="right")
BUCKETS = 10

Chain = Annotated[tuple[str, ...], Field(min_length=1, max_length=200)]
"""The labels over one span, outermost first."""


class Inventory(BaseModel):
    tags: list[str] = Field(min_length=1)
    root_chains: list[Chain] = Field(min_length=1)
    inner_chains: list[Chain] = Field(min_length=1)

    @classmethod
    def of(cls, analyses: Sequence[Analysis]) -> Self:
        roots, inner = set(), set()
        for analysis in analyses:
            root, *others = chains(analysis).values()
            roots.add(root)
            inner.update(others)
        tags = sorted({tag for analysis in analyses for tag in analysis.tags})
        return cls(tags=tags, root_chains=sorted(roots), inner_chains=sorted(inner or roots))


def chains(analysis: Analysis) -> dict[tuple[int, int], tuple[str, ...]]:
    """By each span's first and last word. The whole sentence comes first."""
    found: dict[tuple[int, int], tuple[str, ...]] = {}
    for label, start, end in analysis.constituents:
        found[start, end - 1] = (*found.get((start, end - 1), ()), label)
    return found
