"""Words in their context, as hashed features. Saved models depend on every detail here."""

import re
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import Self
from zlib import crc32

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.tagging.casing import Casing
from syntagma.tasks.tagging.tagger import Sentences
from syntagma.text.normalize import normalize
from syntagma.text.vocabulary import number_tokens

_LONGEST_SPELLING = 48
_DIGIT = re.compile(r"\d")
_REPEATS = re.compile(r"(.)\1+")


@dataclass(frozen=True)
class Words:
    """A run of sentences, in which each spelling is looked at only once."""

    spellings: list[str]
    ids: Ints  # [words], into `spellings`
    bounds: Ints  # [sentences + 1]

    @classmethod
    def of(cls, sentences: Sentences) -> Self:
        numbers, ids = number_tokens(chain.from_iterable(sentences))
        spellings = [_both_ends(normalize(word)) for word in numbers]
        return cls(spellings, ids.astype(np.int64), offsets_of(sentences))


def _both_ends(word: str) -> str:
    half = _LONGEST_SPELLING // 2
    return word if len(word) <= _LONGEST_SPELLING else word[:half] + word[-half:]


def neighbours(bounds: Ints, offsets: Ints) -> Ints:
    """The index of the word at each offset [words, offsets], or -1 outside its sentence."""
    lengths = np.diff(bounds)
    places = np.arange(bounds[-1])[:, None] + offsets
    firsts, ends = np.repeat(bounds[:-1], lengths), np.repeat(bounds[1:], lengths)
    return np.where((places >= firsts[:, None]) & (places < ends[:, None]), places, -1)


class Trait(IntEnum):
    NONE, EXACT, LOWER, SHAPE, CASING, LENGTH = range(6)
    PREFIX1, PREFIX2, PREFIX3, PREFIX4 = range(6, 10)
    SUFFIX1, SUFFIX2, SUFFIX3, SUFFIX4, SUFFIX5 = range(10, 15)


def shape(word: str) -> str:
    """`McCoy-3` has the shape `XxXx-9`."""
    kinds = (
        "X" if char.isupper() else "x" if char.isalpha() else "9" if char.isdigit() else char
        for char in word
    )
    return _REPEATS.sub(r"\1", "".join(kinds))


def _traits(word: str, casing: Casing) -> list[int]:
    lower, outline = _DIGIT.sub("0", word.lower()), shape(word)
    values = (
        *("", word, lower, outline, f"{outline[:2]}{casing.of(word)}", str(min(len(word), 8))),
        *(lower[:size] for size in range(1, 5)),
        *(lower[-size:] for size in range(1, 6)),
    )
    return [crc32(value.encode(errors="replace")) for value in values]


# A feature joins up to three traits, each of the word at an offset.
_TEMPLATES: list[list[tuple[Trait, int]]] = [
    *([(trait, 0)] for trait in Trait),
    *([(Trait.LOWER, offset)] for offset in (-2, -1, 1, 2)),
    *([(Trait.CASING, offset)] for offset in (-1, 1)),
    *([(Trait.SUFFIX3, offset)] for offset in (-1, 1)),
    *([(Trait.SUFFIX2, offset)] for offset in (-1, 1)),
    *([(Trait.LOWER, 0), (Trait.LOWER, offset)] for offset in (-1, 1)),
    *([(Trait.LOWER, 0), (Trait.SHAPE, offset)] for offset in (-1, 1)),
    *([(Trait.SHAPE, 0), (Trait.LOWER, offset)] for offset in (-1, 1)),
    *([(Trait.SUFFIX2, 0), (Trait.LOWER, offset)] for offset in (-1, 1)),
    [(Trait.SHAPE, 0), (Trait.LENGTH, 0)],
    [(Trait.SHAPE, 0), (Trait.SUFFIX2, 0)],
    [(Trait.CASING, 0), (Trait.SHAPE, -1)],
    [(Trait.SHAPE, -1), (Trait.SHAPE, 0), (Trait.SHAPE, 1)],
    [(Trait.SHAPE, 0), (Trait.LOWER, -1), (Trait.LOWER, -2)],
]
_OFFSETS = np.arange(-2, 3)
_PARTS = np.array([[*parts, *[(Trait.NONE, 0)] * (3 - len(parts))] for parts in _TEMPLATES])
_COLUMNS = (_PARTS[..., 1] - _OFFSETS[0]) * len(Trait) + _PARTS[..., 0]  # [templates, 3]
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)

# With a gazetteer, these features are joined to the word's marks too.
_MARKED = [
    _TEMPLATES.index(parts)
    for parts in (
        [(Trait.NONE, 0)],
        [(Trait.SHAPE, 0)],
        [(Trait.CASING, 0)],
        [(Trait.SHAPE, -1), (Trait.SHAPE, 0), (Trait.SHAPE, 1)],
    )
]
_MARK_MIXER = np.uint64(0xD6E8FEB86659FD93)


def feature_keys(words: Words, casing: Casing, marks: Array | None = None) -> Array:
    """A hash of each feature of each word: uint64 [words, templates]."""
    edge = [1] * len(Trait)
    traits = np.array([*(_traits(word, casing) for word in words.spellings), edge], np.uint32)
    around = np.append(words.ids, -1)[neighbours(words.bounds, _OFFSETS)]
    window = traits[around].reshape(len(around), len(_OFFSETS) * len(Trait))
    keys = np.tile(np.arange(len(_TEMPLATES), dtype=np.uint64), (len(around), 1))
    for columns, mixer in zip(_COLUMNS.T, _MIXERS, strict=True):
        keys += window[:, columns] * mixer
    if marks is None:
        return keys
    return np.hstack((keys, keys[:, _MARKED] + ~marks[:, None] * _MARK_MIXER))
