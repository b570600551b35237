"""The indexes of the largest values.

Use `largest`. The two variants leave ties to NumPy's partition, as some stored models always have.
"""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints

_SORTED_WHOLE = 256  # sorting this many values is quicker than partitioning them first


def largest(values: Array, count: int, *, above: float | None = None) -> Ints:
    """At most `count` indexes, best first. A tie goes to the earlier index.

    With `above`, only values that exceed it are taken.
    """
    if count and len(values) > max(4 * count, _SORTED_WHOLE):
        floor = np.partition(values, -count)[-count]
        reaching = values >= floor if above is None or floor > above else values > above
        some = np.flatnonzero(reaching)
        return some[np.argsort(-values[some], kind="stable")[:count]]
    best = np.argsort(-values, kind="stable")[:count]
    return best if above is None else best[values[best] > above]


def largest_unordered(values: Floats, count: int) -> Ints:
    """Indexes into the flattened values, in no order."""
    flat = values.ravel()
    return np.argpartition(-flat, count)[:count] if len(flat) > count else np.arange(len(flat))


def top_of_rows(values: Floats, count: int) -> Ints:
    """The columns of each row's largest values, in order: [rows, count]."""
    count = min(count, values.shape[1])
    some = np.argpartition(-values, count - 1, axis=1)[:, :count]
    order = np.argsort(-np.take_along_axis(values, some, axis=1), axis=1, kind="stable")
    return np.take_along_axis(some, order, axis=1)
