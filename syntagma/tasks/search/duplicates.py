"""Groups of documents that are linked by cosines at or above a threshold.

Among many documents, only likely pairs are compared: sorting by the signs of random projections
puts similar vectors close together (Charikar 2002), and each of several sorts is a new chance.
"""

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.work import checked, slices
from syntagma.numeric.fixed_point import ONE, centroid, cosine
from syntagma.numeric.ragged import read_only, starts_of
from syntagma.tasks.search.index import Index

ALL_PAIRS_UP_TO = 10_000  # documents

_SORTS = 32
_NEIGHBOURS = 16
_PROJECTIONS = 256
_ROUNDING = 1e-4  # so that identical vectors reach a threshold of 1
_BLOCK = 4096


def duplicate_groups(index: Index, allowed: Array, threshold: float, *, exact: bool) -> list[Ints]:
    """The rows of each group of two or more, largest group first."""
    rows = np.flatnonzero(allowed)
    if len(rows) < 2:
        return []
    vectors = _document_vectors(index, rows)
    leaders = np.arange(len(rows))
    if exact:
        _link(vectors, np.arange(len(rows)), len(rows), threshold - _ROUNDING, leaders)
    else:
        random = np.random.default_rng(0)
        signs = _signs(vectors, random)
        for _ in checked(range(_SORTS)):
            chosen = signs[:, random.choice(signs.shape[1], 8, replace=False)]
            order = np.argsort(np.ascontiguousarray(chosen).view(np.uint64).ravel())
            _link(vectors, order, _NEIGHBOURS, threshold - _ROUNDING, leaders)
    while not np.array_equal(above := leaders[leaders], leaders):
        leaders = above
    grouped = np.flatnonzero(np.bincount(leaders)[leaders] > 1)
    grouped = grouped[np.argsort(leaders[grouped], kind="stable")]
    sizes = np.unique(leaders[grouped], return_counts=True)[1]
    return sorted(np.split(rows[grouped], starts_of(sizes)[1:])[:-1], key=len, reverse=True)


def _document_vectors(index: Index, rows: Ints) -> Ints:
    """For each row, the mean direction of its passages."""
    vectors = np.empty((len(rows), index.parts[0].segment.vectors.shape[1]), np.int16)
    done = 0
    for segment, own in index.by_segment(rows):
        firsts, ends = segment.passage_starts[own], segment.passage_starts[own + 1]
        vectors[done : done + len(own)] = segment.vectors[firsts]
        for long in np.flatnonzero(ends - firsts > 1):
            vectors[done + long] = centroid(segment.vectors[firsts[long] : ends[long]])
        done += len(own)
    return read_only(vectors)


def _signs(vectors: Ints, random: np.random.Generator) -> Ints:
    planes = random.standard_normal((vectors.shape[1], _PROJECTIONS), np.float32) / ONE
    middle = vectors.mean(axis=0, dtype=np.float32) @ planes
    blocks = checked(slices(len(vectors), _BLOCK))
    return np.concatenate([np.packbits(vectors[own] @ planes > middle, axis=1) for own in blocks])


@kernel
def _link(vectors: Ints, order: Ints, neighbours: int, threshold: float, leaders: Ints) -> None:
    """Compare each vector with the next few in `order`. A group is led by its first member."""
    for place, first in enumerate(order):
        for second in order[place + 1 : place + 1 + neighbours]:
            if cosine(vectors[first], vectors[second]) >= threshold:
                one, other = _leader(leaders, first), _leader(leaders, second)
                leaders[max(one, other)] = min(one, other)


@kernel
def _leader(leaders: Ints, member: int) -> int:
    while leaders[member] != member:
        leaders[member] = leaders[leaders[member]]
        member = leaders[member]
    return member
