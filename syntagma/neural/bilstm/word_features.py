"""What the encoder sees of a word: features of its spelling, and its pretrained subwords."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import InvalidInputError
from syntagma.neural.subwords import SubwordVectors
from syntagma.numeric.matrices import rescale_rows
from syntagma.numeric.ragged import offsets_of
from syntagma.text.normalize import normalize

FEATURES_PER_WORD = 11
UNKNOWN = 0
INPUT_SIZE = 192
INPUT_LIMIT = 4.0  # input vectors are standardised, then clipped here so that int8 can hold them

LONGEST_WORD = 40  # of a longer word, the two ends say all there is to say
_MOST_FEATURES = 100_000
_ROW_LENGTH = 6.0
_BEFORE_TWO_ALIKE = re.compile(r"(.)(?=\1\1)")
_DIGIT = re.compile(r"\d")
_DIGIT_SHAPES = str.maketrans("0123456789", "d" * 10)
_ASCII_SHAPES = str.maketrans(
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", "X" * 26 + "x" * 26 + "d" * 10
)


@dataclass(frozen=True, slots=True)
class Subwords:
    rows: Ints  # [subwords of all words], rows of the pretrained vectors
    bounds: Ints  # [words + 1]


@dataclass(frozen=True, slots=True)
class WordFeatures:
    features: Ints  # [words, FEATURES_PER_WORD]; column 0 is the whole word
    cased: Subwords
    lowered: Subwords


class FeatureReader:
    def __init__(self, features: Sequence[str], pretrained: SubwordVectors | None) -> None:
        if pretrained is not None and not isinstance(pretrained, SubwordVectors):
            raise InvalidInputError(
                "encoder: this network reads subword vectors, which only a `static` encoder has. "
                "Name one, such as en-encoder, or give null."
            )
        self.features = features
        self.pretrained = pretrained
        self._numbers = {feature: number for number, feature in enumerate(features, UNKNOWN + 1)}

    @classmethod
    def learn(cls, words: Iterable[str], pretrained: SubwordVectors | None) -> "FeatureReader":
        """Keep the features that occur twice, so that training also meets unknown ones."""
        counts: Counter[str] = Counter()
        for word, count in Counter(words).items():
            for feature in _features(_plain(word)):
                counts[feature] += count
        common = counts.most_common(_MOST_FEATURES)
        return cls(sorted(feature for feature, count in common if count > 1), pretrained)

    def read(self, words: Sequence[str]) -> WordFeatures:
        plain = [_plain(word) for word in words]
        number = self._numbers.get
        features = [number(feature, UNKNOWN) for word in plain for feature in _features(word)]
        lowered = [word.lower() for word in plain]
        distinct = list({*plain, *lowered})
        rows = self.pretrained.subwords(distinct) if self.pretrained else [[] for _ in distinct]
        subwords = dict(zip(distinct, rows, strict=True))
        return WordFeatures(
            np.array(features, np.int64).reshape(len(words), FEATURES_PER_WORD),
            _flatten([subwords[word] for word in plain]),
            _flatten([subwords[word] for word in lowered]),
        )


def _plain(word: str) -> str:
    word = normalize(word)
    half = LONGEST_WORD // 2
    return word if len(word) <= LONGEST_WORD else word[:half] + word[-half:]


def _features(word: str) -> tuple[str, ...]:
    lower = word.lower() if word.isalpha() else _DIGIT.sub("0", word.lower())
    return (
        "w" + lower,
        "a" + lower[:1],
        "b" + lower[:2],
        "c" + lower[:3],
        "1" + lower[-1:],
        "2" + lower[-2:],
        "3" + lower[-3:],
        "4" + lower[-4:],
        "s" + _shape(word),
        "u" + ("X" if word.isupper() else "Xx" if word[:1].isupper() else "x"),
        "n" + str(min(len(word), 12)),
    )


def _shape(word: str) -> str:
    shape = word.translate(_ASCII_SHAPES)
    if not shape.isascii():
        shape = "".join(
            "X" if letter.isupper() else "x" if letter.isalpha() else letter for letter in word
        ).translate(_DIGIT_SHAPES)
    return _BEFORE_TWO_ALIKE.sub("", shape)


def _flatten(lists: Sequence[Sequence[int]]) -> Subwords:
    return Subwords(np.fromiter(chain.from_iterable(lists), np.int64), offsets_of(lists))


def unit_rows(vectors: Floats) -> Floats:
    """Pretrained vectors at one length, since theirs reflects frequency more than grammar."""
    return rescale_rows(vectors.astype(np.float32), _ROW_LENGTH)
