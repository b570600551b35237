"""An inverted index from sorted byte strings to rows, in flat arrays that can be memory-mapped."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.numeric.ragged import offsets_of, read_only, starts_of

MAX_ROWS = 2**16  # rows are numbered in uint16
_MAX_COUNT = 2**16 - 1


@dataclass(frozen=True, slots=True)
class Keys:
    """A list of byte strings."""

    content: Ints  # uint8
    starts: Ints  # int64 [keys + 1]

    @classmethod
    def of(cls, keys: Sequence[bytes]) -> Self:
        return cls(np.frombuffer(b"".join(keys), np.uint8), read_only(offsets_of(keys)))

    def to_list(self) -> list[bytes]:
        content = self.content.tobytes()
        return [content[start:end] for start, end in pairwise(self.starts.tolist())]


def just_after(key: bytes) -> bytes:
    """The least byte string that is greater than `key`."""
    return key + b"\0"


def prefix_bounds(prefix: bytes) -> Keys:
    """The bounds of the keys that go on from `prefix` in UTF-8, which never has the byte 255."""
    return Keys.of([prefix, prefix + b"\xff"])


@dataclass(frozen=True, slots=True)
class Postings:
    """The rows of one key are adjacent, and so are those of any range of keys."""

    keys: Keys  # ascending
    starts: Ints  # int64 [keys + 1], into `rows`
    rows: Ints  # uint16, ascending within a key
    counts: Ints  # uint16, how often the key occurs in that row

    @classmethod
    def build(cls, keys_by_row: Sequence[Sequence[bytes]]) -> Self:
        occurrences = list(chain.from_iterable(keys_by_row))
        keys = sorted(set(occurrences))
        rows = np.repeat(np.arange(len(keys_by_row)), [*map(len, keys_by_row)])
        cells = _numbers(occurrences, _numbering(keys)) * MAX_ROWS + rows
        cells, counts = np.unique(cells, return_counts=True)
        return cls._of(keys, cells // MAX_ROWS, cells % MAX_ROWS, counts.clip(max=_MAX_COUNT))

    @classmethod
    def merge(cls, parts: Sequence[Self], new_rows: Sequence[Ints]) -> Self:
        """Row r of part p becomes `new_rows[p][r]`, or is left out if that is negative."""
        keys_by_part = [part.keys.to_list() for part in parts]
        keys = list(dict.fromkeys(sorted(chain.from_iterable(keys_by_part))))
        numbering = _numbering(keys)
        numbers = np.concatenate(
            [
                np.repeat(_numbers(own, numbering).astype(np.int32), np.diff(part.starts))
                for own, part in zip(keys_by_part, parts, strict=True)
            ]
        )
        rows = np.concatenate([new[part.rows] for new, part in zip(new_rows, parts, strict=True)])
        counts = np.concatenate([part.counts for part in parts])
        order = np.argsort(numbers, kind="stable")
        order = order[rows[order] >= 0]
        return cls._of(keys, numbers[order], rows[order], counts[order])

    @classmethod
    def _of(cls, keys: list[bytes], numbers: Ints, rows: Ints, counts: Ints) -> Self:
        sizes = np.bincount(numbers, minlength=len(keys))
        used = np.flatnonzero(sizes)
        return cls(
            Keys.of([keys[number] for number in used.tolist()]),
            read_only(starts_of(sizes[used])),
            read_only(rows.astype(np.uint16)),
            read_only(counts.astype(np.uint16)),
        )

    def find(self, bounds: Keys) -> Ints:
        """For bounds low, high, low, high..., the stretch of `rows` with low <= key < high."""
        return self.starts[self.find_keys(bounds)]

    def find_keys(self, bounds: Keys) -> Ints:
        """The number of the first key that is not below each bound."""
        return _find(self.keys.content, self.keys.starts, bounds.content, bounds.starts)

    def tally(self, bounds: Keys, marked: Array) -> Iterator[tuple[bytes, int]]:
        """Each key within any pair of bounds that some marked rows have, and how many do."""
        key_starts = self.keys.starts
        for first, end in self.find_keys(bounds).reshape(-1, 2).tolist():
            counts = _count_marked(self.rows, self.starts[first : end + 1], marked)
            used = np.flatnonzero(counts)
            content = self.keys.content[key_starts[first] : key_starts[end]].tobytes()
            starts = key_starts[first : end + 1] - key_starts[first]
            spans = map(slice, starts[used].tolist(), starts[used + 1].tolist())
            yield from zip(map(content.__getitem__, spans), counts[used].tolist(), strict=True)

    def mark(self, bounds: Keys, marks: Array) -> None:
        """Set `marks[row]` for each row that has a key within any pair of bounds."""
        _mark(self.rows, self.find(bounds), marks)


def _numbering(keys: list[bytes]) -> dict[bytes, int]:
    return dict(zip(keys, range(len(keys)), strict=True))


def _numbers(keys: list[bytes], numbering: dict[bytes, int]) -> Ints:
    return np.fromiter(map(numbering.__getitem__, keys), np.int64, len(keys))


@kernel
def _find(keys: Ints, key_starts: Ints, bounds: Ints, bound_starts: Ints) -> Ints:
    found = np.empty(len(bound_starts) - 1, np.int64)
    for bound in range(len(found)):
        found[bound] = _first_from(
            keys, key_starts, bounds, bound_starts[bound], bound_starts[bound + 1]
        )
    return found


@kernel
def _first_from(keys: Ints, key_starts: Ints, content: Ints, start: int, end: int) -> int:
    """The first key that is not below `content[start:end]`."""
    low, high = 0, len(key_starts) - 1
    while low < high:
        middle = (low + high) // 2
        i, key_end, j = key_starts[middle], key_starts[middle + 1], start
        while i < key_end and j < end and keys[i] == content[j]:
            i += 1
            j += 1
        if j < end and (i == key_end or keys[i] < content[j]):
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def keys_starting(
    keys: Ints, key_starts: Ints, content: Ints, start: int, end: int
) -> tuple[int, int]:
    """The first and the end of the keys that start with `content[start:end]`."""
    first = _first_from(keys, key_starts, content, start, end)
    for key in range(first, len(key_starts) - 1):
        if key_starts[key + 1] - key_starts[key] < end - start:
            return first, key
        for place in range(end - start):
            if keys[key_starts[key] + place] != content[start + place]:
                return first, key
    return first, len(key_starts) - 1


@kernel
def _count_marked(rows: Ints, starts: Ints, marked: Array) -> Ints:
    counts = np.zeros(len(starts) - 1, np.int64)
    for key in range(len(counts)):
        for row in rows[starts[key] : starts[key + 1]]:
            counts[key] += marked[row]
    return counts


@kernel
def _mark(rows: Ints, stretches: Ints, marks: Array) -> None:
    for pair in range(0, len(stretches), 2):
        for row in rows[stretches[pair] : stretches[pair + 1]]:
            marks[row] = True
