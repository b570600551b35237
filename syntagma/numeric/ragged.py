"""Lists of unequal length, stored as one flat array and the offset at which each starts."""

from collections.abc import Iterable, Sequence, Sized

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError


def read_only(array: Array) -> Array:
    """Make a new array look like a memory-mapped one, so that kernels compile once for both."""
    array.flags.writeable = False
    return array


def starts_of(sizes: Array | Sequence[int]) -> Ints:
    """Where each of these consecutive runs starts, followed by where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(np.asarray(sizes, np.int64), out=starts[1:])
    return starts


def offsets_of(lists: Iterable[Sized]) -> Ints:
    """`starts_of` the lists' lengths."""
    return starts_of([*map(len, lists)])


def places_in_runs(firsts: Ints, sizes: Ints) -> Ints:
    """The indexes in these runs, which may lie anywhere, one run after another."""
    starts = starts_of(sizes)
    return np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], sizes)


def read_offsets(artifact: Artifact, name: str, lists: int, items: int) -> Ints:
    """[lists + 1], rising from 0 to `items`."""
    offsets = artifact.array(name, np.int64, (lists + 1,), within=range(items + 1))
    if offsets[0] != 0 or offsets[-1] != items or (np.diff(offsets) < 0).any():
        raise InvalidArtifactError(f"Array {name!r} does not rise from 0 to {items}.")
    return offsets
