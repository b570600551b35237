"""Weighted edit distance with an alignment (Wagner and Fischer 1974)."""

from collections.abc import Hashable, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel


class Edit(StrEnum):
    MATCH = "match"
    SUBSTITUTE = "substitute"
    DELETE = "delete"
    INSERT = "insert"
    TRANSPOSE = "transpose"


class Costs(NamedTuple):
    insertion: float = 1.0
    deletion: float = 1.0
    substitution: float = 1.0
    transposition: float = np.inf  # of two neighbours, which are then not edited again


class Step(NamedTuple):
    edit: Edit
    source: slice
    target: slice


_EDITS = tuple(Edit)
_MATCH, _SUBSTITUTE, _DELETE, _INSERT, _TRANSPOSE = range(len(_EDITS))
_WIDTHS = ((1, 1), (1, 1), (1, 0), (0, 1), (2, 2))  # what each edit takes of source and target

LEVENSHTEIN = Costs()


def align(
    source: Sequence[Hashable], target: Sequence[Hashable], costs: Costs = LEVENSHTEIN
) -> tuple[float, list[Step]]:
    """The least cost of turning `source` into `target`, and steps that do it at that cost.

    Time and bytes of memory are both the product of the two lengths.
    """
    ids: dict[Hashable, int] = {}
    first, second = (
        np.array([ids.setdefault(item, len(ids)) for item in items], np.int32)
        for items in (source, target)
    )
    distance, edits = _fill(first, second, *map(float, costs))
    steps = []
    row, column = len(source), len(target)
    while row or column:
        edit = edits[row, column]
        rows, columns = _WIDTHS[edit]
        steps.append(Step(_EDITS[edit], slice(row - rows, row), slice(column - columns, column)))
        row, column = row - rows, column - columns
    return distance, steps[::-1]


@kernel
def _fill(
    source: Ints, target: Ints, insertion: float, deletion: float, substitution: float, swap: float
) -> tuple[float, Array]:
    """The distance, and [source + 1, target + 1]: the last edit on the best way to each cell."""
    edits = np.empty((len(source) + 1, len(target) + 1), np.uint8)
    costs = np.zeros((3, len(target) + 1))  # only the last three rows
    for i in range(len(source) + 1):
        row, above, two_above = costs[i % 3], costs[(i + 2) % 3], costs[(i + 1) % 3]
        for j in range(len(target) + 1):
            best, edit = (np.inf if i or j else 0.0), _MATCH
            if i and j:
                same = source[i - 1] == target[j - 1]
                best = above[j - 1] + (0.0 if same else substitution)
                edit = _MATCH if same else _SUBSTITUTE
            if i and above[j] + deletion < best:
                best, edit = above[j] + deletion, _DELETE
            if j and row[j - 1] + insertion < best:
                best, edit = row[j - 1] + insertion, _INSERT
            crossed = i > 1 and j > 1 and source[i - 1] == target[j - 2]
            if crossed and source[i - 2] == target[j - 1] and two_above[j - 2] + swap < best:
                best, edit = two_above[j - 2] + swap, _TRANSPOSE
            row[j], edits[i, j] = best, edit
    return costs[len(source) % 3, len(target)], edits
