"""Scores the rows of an index by BM25F (Robertson, Zaragoza and Taylor 2004), for any clauses.

A clause acts as one term that can be written in several ways. Statistics count live documents
only, so scores do not depend on what was once in the collection.
"""

import threading
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.search.bm25 import K1, B, idf
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.phrases import CODE, MAX_FIELDS, PAIR, find_cells
from syntagma.tasks.search.postings import MAX_ROWS, keys_starting

# A clause's role is what it adds to the tally of each row that matches it.
OPTIONAL = 0
LITERAL = 1  # the very code, symbol or spelling that was typed
NEEDED = 256  # a word of the query

_PAIR, _CODE = PAIR + CODE
_NOTHING, _SEVERAL = -1, -2
_MOST_COUNTED = 2**16 - 1
_FEW_CELLS = 32
_NO_TALLIES = np.zeros(0, np.uint16)


class Clause(NamedTuple):
    probes: tuple[bytes, ...]  # one or more; each is a pair, a code, or the start of some keys
    weight: float = 1.0
    role: int = OPTIONAL


class _Scratch(threading.local):
    """Each thread keeps its own, because clearing new ones would cost more than most look-ups."""

    def __init__(self) -> None:
        self._zeros = np.zeros(0, np.uint16)

    def counts(self, index: Index) -> Ints:
        """[rows, fields + 1] of zeros, as kernels leave it. The last column marks a row as met."""
        rows, columns = index.longest_part, len(index.mean_lengths) + 1
        if len(self._zeros) < rows * columns:
            self._zeros = np.zeros(rows * columns, np.uint16)
        return self._zeros[: rows * columns].reshape(rows, columns)


_SCRATCH = _Scratch()


class Lookup:
    """Where in an index some clauses are, and how many documents have each."""

    def __init__(self, index: Index, clauses: Sequence[Clause]) -> None:
        self._index = index
        self._clauses = clauses
        self._repeats = repeats = Counter(clauses)  # a long query has the same ones over and over
        probes_by_clause = [clause.probes for clause in repeats]
        probes = [*chain.from_iterable(probes_by_clause)]
        content = np.frombuffer(b"".join(probes), np.uint8)
        starts = np.array([0, *accumulate(map(len, probes))])
        self._firsts = np.array([0, *accumulate(map(len, probes_by_clause))])
        self._documents, counts = np.zeros(len(repeats), np.int64), _SCRATCH.counts(index)
        self._places = [
            _locate(
                part.keywords.arrays, content, starts, self._firsts, counts,
                part.live, part.documents == len(part.live), self._documents,
            )
            for part in index.parts
        ]  # fmt: skip
        self._weights = idf(index.documents, self._documents)
        self._weights *= [clause.weight * times for clause, times in repeats.items()]
        self._roles = np.array([clause.role * times for clause, times in repeats.items()])

    def documents(self) -> list[int]:
        """For each clause."""
        counts: list[int] = self._documents.tolist()
        if len(counts) == len(self._clauses):
            return counts
        return [*map(dict(zip(self._repeats, counts, strict=True)).__getitem__, self._clauses)]

    def scores(self, field_weights: Sequence[float], tallies: Ints | None = None) -> Floats:
        """The score of every row, live or not. Each clause's role is added to `tallies`."""
        index = self._index
        scores = np.zeros(len(index.live), np.float32)
        if not index.parts:
            return scores
        tallies = _NO_TALLIES if tallies is None else tallies
        fields = np.array([field_weights, index.mean_lengths], np.float32)
        counts = _SCRATCH.counts(index)
        for (part, rows), places in zip(index.placed, self._places, strict=True):
            _add(
                part.keywords.arrays, part.keywords.lengths, places, self._firsts, counts,
                self._weights, self._roles, fields, scores[rows], tallies[rows],
            )  # fmt: skip
        return scores


@kernel
def _locate(
    arrays: tuple[Ints, ...],
    probes: Ints,
    probe_starts: Ints,
    firsts: Ints,
    counts: Ints,
    live: Array,
    intact: bool,
    documents: Ints,
) -> Ints:
    """Returns [probes, 3]: the first and the end of its keys or cells, and 1 if they are cells."""
    keys, key_starts, starts, _, _, cells = arrays
    places = np.zeros((len(probe_starts) - 1, 3), np.int64)
    met = np.empty(len(live) + 1, np.uint16)
    for probe in range(len(places)):
        start, end = probe_starts[probe], probe_starts[probe + 1]
        if probes[start] == _PAIR or probes[start] == _CODE:
            places[probe, 0], places[probe, 1] = find_cells(cells, probes, start, end)
            places[probe, 2] = 1
        else:
            places[probe, 0], places[probe, 1] = keys_starting(keys, key_starts, probes, start, end)
    for clause in range(len(documents)):
        first, end = firsts[clause], firsts[clause + 1]
        if not places[first, 2] and places[first, 1] - places[first, 0] == 1:
            # A document with a code nearly always has its words too, and one key is quicker.
            for probe in range(first + 1, end):
                low, high = places[probe, 0], places[probe, 1]
                is_few = places[probe, 2] and 0 < high - low <= _FEW_CELLS
                if is_few and _key_covers(arrays, places[first, 0], low, high):
                    places[probe, 1] = low
        key = _only_key(places, first, end)
        if intact and key >= 0:
            documents[clause] += starts[key + 1] - starts[key]
        elif key != _NOTHING:
            for row in met[: _gather(arrays, places[first:end], counts, met)]:
                documents[clause] += live[row]
                for column in range(counts.shape[1]):
                    counts[row, column] = 0
    return places


@kernel
def _add(
    arrays: tuple[Ints, ...],
    lengths: Ints,
    places: Ints,
    firsts: Ints,
    counts: Ints,
    weights: Floats,
    roles: Ints,
    fields: Floats,
    scores: Floats,
    tallies: Ints,
) -> None:
    """`fields` is [2, fields]: their weights, then their mean lengths. `tallies` may be empty."""
    keys, key_starts, starts, rows, row_counts, _ = arrays
    met = np.empty(len(scores) + 1, np.uint16)
    # A count is divided by `fixed + per_word * length`, which holds K1 and the field's weight.
    fixed = np.float32(K1 * (1 - B)) / fields[0]
    per_word = np.float32(K1 * B) / (fields[0] * fields[1])
    for clause in range(len(weights)):
        weight = np.float32(weights[clause] * (K1 + 1))
        role = roles[clause] if len(tallies) else OPTIONAL
        first, end = firsts[clause], firsts[clause + 1]
        key = _only_key(places, first, end)
        if key >= 0:
            field = keys[key_starts[key + 1] - 1]
            found, times = rows[starts[key] : starts[key + 1]], row_counts[starts[key] :]
            base, slope = fixed[field], per_word[field]
            for place in range(len(found)):
                count, length = np.float64(times[place]), np.float32(lengths[found[place], field])
                divisor = base + slope * length
                scores[found[place]] += weight * np.float32(count / (count + divisor))
            if role:
                _tally(found, role, tallies)
        elif key != _NOTHING:
            gathered = met[: _gather(arrays, places[first:end], counts, met)]
            for row in gathered:
                # The sum of each field's count over its divisor, as a fraction. For one field the
                # arithmetic is that of the branch above, so a score does not depend on the branch.
                above, below = 0.0, 1.0
                for field in range(len(fixed)):
                    if counts[row, field]:
                        own = fixed[field] + per_word[field] * np.float32(lengths[row, field])
                        above, below = above * own + counts[row, field] * below, below * own
                    counts[row, field] = 0
                counts[row, -1] = 0
                scores[row] += weight * np.float32(above / (above + below))
            if role:
                _tally(gathered, role, tallies)


@kernel
def _tally(rows: Ints, role: int, tallies: Ints) -> None:
    for row in rows:
        tallies[row] += role


@kernel
def _only_key(places: Ints, first: int, end: int) -> int:
    """The key, if these probes found one and nothing else."""
    key = _NOTHING
    for probe in range(first, end):
        size = places[probe, 1] - places[probe, 0]
        if size and (size > 1 or places[probe, 2] or key >= 0):
            return _SEVERAL
        if size:
            key = places[probe, 0]
    return key


@kernel
def _key_covers(arrays: tuple[Ints, ...], key: int, first: int, end: int) -> bool:
    """Whether these cells are each in another row, and the key is in the same rows and field."""
    keys, key_starts, starts, rows, _, cells = arrays
    field, low = keys[key_starts[key + 1] - 1], starts[key]
    for place in range(first, end):
        cell, high = np.int64(cells[place]), starts[key + 1]
        row = cell % MAX_ROWS
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if rows[middle] < row else (low, middle)
        if cell // MAX_ROWS % MAX_FIELDS != field or low == starts[key + 1] or rows[low] != row:
            return False
        low += 1
    return True


@kernel
def _gather(arrays: tuple[Ints, ...], places: Ints, counts: Ints, met: Ints) -> int:
    """Note each row's highest count of any probe, by field. Returns how many rows were met.

    `met` needs a spare place at its end, because a row is written before it is known to be new.
    """
    keys, key_starts, starts, rows, row_counts, cells = arrays
    size = 0
    for probe in range(len(places)):
        first, end = places[probe, 0], places[probe, 1]
        if places[probe, 2]:
            size = _note_cells(cells[first:end], counts, met, size)
            continue
        for key in range(first, end):
            field = keys[key_starts[key + 1] - 1]
            for place in range(starts[key], starts[key + 1]):
                row = rows[place]
                counts[row, field] = max(counts[row, field], row_counts[place])
                met[size] = row
                size += 1 - counts[row, -1]
                counts[row, -1] = 1
    return size


@kernel
def _note_cells(cells: Ints, counts: Ints, met: Ints, size: int) -> int:
    repeats = 0
    for place in range(len(cells)):
        repeats = repeats + 1 if place and cells[place] == cells[place - 1] else 1
        cell = np.int64(cells[place])
        row, field = cell % MAX_ROWS, cell // MAX_ROWS % MAX_FIELDS
        counts[row, field] = max(counts[row, field], min(repeats, _MOST_COUNTED))
        met[size] = row
        size += 1 - counts[row, -1]
        counts[row, -1] = 1
    return size
