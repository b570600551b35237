"""Walks up and down a hierarchy in which a sense may have several parents, or lie on a cycle."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError

MAX_ANCESTORS = 500

Step = Callable[[int], Iterable[int]]


def ancestors(senses: Iterable[int], parents: Step) -> dict[int, int]:
    """The fewest edges up from any of the senses to each ancestor, themselves included."""
    edges = dict.fromkeys(senses, 0)
    queue = list(edges)
    for sense in queue:
        for parent in parents(sense):
            if parent not in edges:
                edges[parent] = edges[sense] + 1
                queue.append(parent)
    return edges


def nearest_first(senses: Iterable[int], parents: Step, children: Step) -> Iterator[list[int]]:
    """The senses that lie 0, 1, 2... edges away, on paths that go up and then down."""
    above = ancestors(senses, parents)
    seen: set[int] = set()
    ring: list[int] = []
    edges, highest = 0, max(above.values())
    while ring or edges <= highest:
        reached = [sense for sense, height in above.items() if height == edges]
        reached += [child for sense in ring for child in children(sense)]
        ring = [sense for sense in dict.fromkeys(reached) if sense not in seen]
        seen.update(ring)
        yield ring
        edges += 1


def cumulative_counts(counts: Sequence[float], parents: Step) -> Floats:
    """Count each use of a sense once for it, and once for each ancestor (Resnik 1995)."""
    totals = [0.0] * len(counts)
    for sense, count in enumerate(counts):
        above = ancestors([sense], parents)
        if len(above) > MAX_ANCESTORS:
            raise InvalidInputError(
                f"file: a sense has over {MAX_ANCESTORS} ancestors. Check the hypernym pointers."
            )
        for ancestor in above:
            totals[ancestor] += count
    return np.array(totals)
