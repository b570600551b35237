"""Counts the documents that have each value of a metadata field."""

import heapq
from collections import Counter

from syntagma.core.arrays import Array
from syntagma.core.work import checked
from syntagma.tasks.search.filters import Scalar, field_bounds, value_of
from syntagma.tasks.search.index import Index


def count_values(index: Index, field: str, marked: Array) -> Counter[bytes]:
    """By key. A document counts once for each distinct item of a list."""
    counts: Counter[bytes] = Counter()
    for part, rows in checked(index.placed):
        counts.update(dict(part.segment.fields.tally(field_bounds(field), marked[rows])))
    return counts


def commonest(counts: Counter[bytes], most: int) -> list[tuple[Scalar, int]]:
    """Values of equal count are in ascending order."""
    chosen = heapq.nsmallest(most, counts.items(), key=lambda item: (-item[1], item[0]))
    return [(value_of(key), count) for key, count in chosen]
