"""What the model sees of a text: lower-case words, numbered by frequency.

Letter case and quotation marks are dropped, and names are left out of the vocabulary, so none of
them can move a score. A run of characters between spaces is read without regard to its neighbours.
"""

import re
import struct
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from syntagma.core.arrays import Ints, kernel
from syntagma.core.work import checked
from syntagma.numeric.ragged import offsets_of
from syntagma.text.informal_words import ABBREVIATIONS, LONGEST_WORD, RESPELLINGS, split_chunk
from syntagma.text.vocabulary import WordList
from syntagma.text.word_cache import WordCache

UNKNOWN = 0

_STRETCHED = re.compile(r"([a-z])\1{2,}")
_WORD_AND_MARKS = re.compile(r"""["“]?(#?)(?!www\.)([a-z]+)([.,!?:;)"”…]*)""")
_CAPITALISED = re.compile(r" (?<=[a-z,] )([A-Z][^\W\d_]+)")
_CACHED_CHUNKS = 60_000
_PACK_ONE = struct.Struct("i").pack
_NAME_ODDS = 2.5  # a name is capitalised inside a sentence this many times as often as not
_HASHTAG_WORDS = 10_000  # a hashtag is cut into words of this rank or better
_SHORT_HASHTAG_WORDS = 150  # and if they have one or two letters, of this rank


@dataclass(frozen=True, slots=True)
class Texts:
    words: Ints  # [words of all texts], int32
    bounds: Ints  # [texts + 1], int64

    def lengths(self) -> Ints:
        return self.bounds[1:] - self.bounds[:-1]


class Vocabulary(WordList):
    def __init__(self, words: Sequence[str]) -> None:
        """`words` run from most to least frequent, after "" for the unknown word."""
        super().__init__(words)
        self._plain = {
            word: number
            for word, number in self.numbers.items()
            if word.isalpha() and word not in RESPELLINGS
        }
        self._packed = WordCache(self._pack, _CACHED_CHUNKS)

    @classmethod
    def learn(
        cls, texts: Iterable[str], known: Iterable[str], *, size: int, hide_names: bool
    ) -> Self:
        """Take the commonest words of the texts, and then `known` words while there is room."""
        chunks: Counter[str] = Counter()
        capitalised: Counter[str] = Counter()
        for text in texts:
            chunks.update(text.split())
            capitalised.update(_CAPITALISED.findall(text))
        counts: Counter[str] = Counter()
        lower = Counter(known)
        for chunk, count in chunks.items():
            for token in split_chunk(chunk):
                counts[token] += count
                if token in chunk or not token.isalpha():
                    lower[token] += count
        upper: Counter[str] = Counter()
        for word, count in capitalised.items():
            upper[word.lower()] += count if word.istitle() else 0
        ranked = dict.fromkeys([word for word, _ in counts.most_common()] + list(lower))
        kept = [
            word
            for word in ranked
            if 0 < len(word) <= LONGEST_WORD
            and not word.startswith("#")
            and not (word[0].isalpha() and _STRETCHED.search(word))
            and not (hide_names and upper[word] >= _NAME_ODDS * lower[word])
        ]
        return cls(["", *kept[: size - 1]])

    def read(self, texts: Iterable[str]) -> Texts:
        """A run of unknown words counts as one, so that a name reads alike at any length."""
        pack = self._packed.__getitem__
        packed = [b"".join(map(pack, text.lower().split())) for text in checked(texts)]
        words = np.frombuffer(b"".join(packed), np.int32)
        return Texts(*_merge_unknown(words, offsets_of(packed) // words.itemsize))

    def _pack(self, chunk: str) -> bytes:
        """The chunk's words, as packed int32."""
        if word := self._plain.get(chunk):
            return _PACK_ONE(word)
        is_short = len(chunk) <= LONGEST_WORD
        words = self._read_short_chunk(chunk) if is_short else self._read_chunk(chunk)
        return array("i", words).tobytes()

    def _read_short_chunk(self, chunk: str) -> tuple[int, ...]:
        """As `_read_chunk`, but quicker for a word or hashtag and the marks after it."""
        parts = _WORD_AND_MARKS.fullmatch(chunk)
        if parts is None or chunk in ABBREVIATIONS:
            return self._read_chunk(chunk)
        hashtag, word, marks = parts.groups()
        words = self._read_hashtag(word) if hashtag else self._read_word(word)
        return (*words, *array("i", self._packed[marks])) if marks else tuple(words)

    def _read_word(self, word: str) -> list[int]:
        if word in RESPELLINGS:
            return [self.numbers.get(part, UNKNOWN) for part in RESPELLINGS[word]]
        return [self.numbers.get(word) or self._read_stretched(word)]

    def _read_chunk(self, chunk: str) -> tuple[int, ...]:
        words: list[int] = []
        for token in split_chunk(chunk):
            if token in self.numbers:
                words.append(self.numbers[token])
            elif len(token) > LONGEST_WORD:
                words.append(UNKNOWN)
            elif token.startswith("#"):
                words += self._read_hashtag(token[1:])
            else:
                words.append(self._read_stretched(token))
        return tuple(words)

    def _read_stretched(self, token: str) -> int:
        """Read "goooood" as "good" and "loooove" as "love"."""
        if not _STRETCHED.search(token):
            return UNKNOWN
        spellings = (_STRETCHED.sub(letters, token) for letters in (r"\1\1", r"\1"))
        numbers = (self.numbers[word] for word in spellings if word in self.numbers)
        return min(numbers, default=UNKNOWN)

    def _read_hashtag(self, tag: str) -> list[int]:
        """Cut into common words, longest first. A tag that does not divide is unknown."""
        if tag in self._plain:
            return [self._plain[tag]]
        words = []
        while tag:
            for end in range(min(len(tag), 14), 0, -1):
                word = self._plain.get(tag[:end])
                if word and word < (_HASHTAG_WORDS if end > 2 else _SHORT_HASHTAG_WORDS):
                    break
            else:
                return [UNKNOWN]
            words.append(word)
            tag = tag[end:]
        return words


@kernel
def _merge_unknown(words: Ints, bounds: Ints) -> tuple[Ints, Ints]:
    kept, kept_bounds, count = np.empty(len(words), np.int32), np.zeros(len(bounds), np.int64), 0
    for text in range(len(bounds) - 1):
        for place in range(bounds[text], bounds[text + 1]):
            if words[place] != UNKNOWN or place == bounds[text] or words[place - 1] != UNKNOWN:
                kept[count] = words[place]
                count += 1
        kept_bounds[text + 1] = count
    return kept[:count], kept_bounds
