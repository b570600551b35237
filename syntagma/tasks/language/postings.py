"""Weights by string and language, stored sparsely, since few languages share any one string."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, code_points, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.key_table import KEY_BITS, KeyIndex
from syntagma.numeric.ragged import offsets_of, starts_of

STEP = 0.2  # weights are stored as multiples of this

FIRST_STATE = _MIXER = np.uint64(0x9E3779B97F4A7C15)
_SHIFT = np.uint64(64 - KEY_BITS)


class Postings:
    def __init__(self, artifact: Artifact, languages: int) -> None:
        keys = np.cumsum(artifact.array("gaps", np.uint32, (None,)), dtype=np.uint64)
        if not len(keys) or keys[-1] >> KEY_BITS:
            raise InvalidArtifactError("The model's keys are missing or too large.")
        self._index = KeyIndex(keys.astype(np.uint32))
        self._starts = starts_of(artifact.array("sizes", np.uint8, keys.shape))
        shape = (int(self._starts[-1]),)
        self._owners = artifact.array("languages", np.uint8, shape, within=range(languages))
        self._weights = artifact.array("weights", np.int8, shape)
        self._languages = languages

    @staticmethod
    @staticmethod
    def pack(by_language: Sequence[Mapping[str, float]]) -> Artifact:
        lists = defaultdict[int, dict[int, float]](dict)
        for language, weights in enumerate(by_language):
            keys = string_keys(list(weights))
            for key, weight in zip(keys.tolist(), weights.values(), strict=True):
                lists[key][language] = weight
        ordered = sorted(lists)
        steps = np.rint([weight / STEP for key in ordered for weight in lists[key].values()])
        arrays: dict[str, Array] = {
            "gaps": np.diff(ordered, prepend=0).astype(np.uint32),  # they compress, unlike keys
            "sizes": np.array([len(lists[key]) for key in ordered], np.uint8),
            "languages": np.array([own for key in ordered for own in lists[key]], np.uint8),
            "weights": steps.clip(-127, 127).astype(np.int8),
        }
        return Artifact({}, arrays)

    def sums(self, keys: Array, bounds: Ints) -> Floats:
        """For each run of `keys`, the sum of their weights: float32 [runs, languages]."""
        sums = np.zeros((len(bounds) - 1, self._languages), np.float32)
        _add(self._index.find(keys), bounds, self._starts, self._owners, self._weights, sums)
        return sums * np.float32(STEP)


def string_keys(strings: Sequence[str]) -> Array:
    bounds = offsets_of(strings)
    return span_keys(code_points("".join(strings)), bounds[:-1], bounds[1:])


@kernel
def mixed(state: np.uint64, code: int) -> np.uint64:
    """The state of the hash after one more character."""
    return (state ^ (state >> _SHIFT) ^ np.uint64(code)) * _MIXER


@kernel
def key_of(state: np.uint64) -> int:
    return int(np.int64(state >> _SHIFT))


@kernel
def span_keys(codes: Ints, firsts: Ints, ends: Ints) -> Array:
    """The key of each of these spans of code points."""
    keys = np.empty(len(firsts), np.uint32)
    for span in range(len(firsts)):
        state = FIRST_STATE
        for place in range(firsts[span], ends[span]):
            state = mixed(state, codes[place])
        keys[span] = key_of(state)
    return keys


@kernel
def _add(
    rows: Ints, bounds: Ints, starts: Ints, owners: Array, weights: Array, out: Floats
) -> None:
    for run in range(len(bounds) - 1):
        for row in rows[bounds[run] : bounds[run + 1]]:
            if row >= 0:
                for posting in range(starts[row], starts[row + 1]):
                    out[run, owners[posting]] += weights[posting]
