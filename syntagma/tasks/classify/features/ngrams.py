"""Word and character n-grams, each known by a 64-bit key."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.tasks.classify.features.negation import Negators, find_negators, negation_distance
from syntagma.text.tokens import (
    HASH_FACTOR,
    HASH_START,
    LETTER,
    PUNCTUATION,
    UNSPACED,
    Tokens,
    batches,
    tokenize,
)

MAX_WORD_NGRAM = 5
MAX_CHAR_NGRAM = 8
MAX_PHRASE = 12  # tokens; a longer phrase has no key of its own
_SHORTEST_CHAR_NGRAM = 3

_NEGATED = np.uint64(0xD6E8FEB86659FD93)
_OPENING = np.uint64(0xA0761D6478BD642E)
_OF_CHARACTERS = np.uint64(1)  # the lowest bit of a key tells the two kinds of n-gram apart


@dataclass(frozen=True)
class Occurrences:
    """Each n-gram of a batch, with the first and last token that it covers."""

    keys: Array
    firsts: Ints
    lasts: Ints


class Ngrams(BaseModel):
    """Which n-grams a model reads."""

    model_config = ConfigDict(frozen=True)

    words: int = Field(1, ge=0, le=MAX_WORD_NGRAM)
    characters: int = Field(0, ge=0, le=MAX_CHAR_NGRAM)
    punctuation: bool = False
    negators: Negators = ()
    openings: bool = False  # whether the n-grams that open a text count once more, as openings

    def find(self, tokens: Tokens) -> Occurrences:
        none = np.empty(0, np.int64)
        found = [(np.empty(0, np.uint64), none, none), *self._word_ngrams(tokens)]
        if self.characters:
            words = np.flatnonzero(tokens.kinds == LETTER)
            keys, owners = _character_ngrams(
                tokens.points, tokens.starts[words], tokens.ends[words], self.characters
            )
            found.append((keys, words[owners], words[owners]))
        return Occurrences(*map(np.concatenate, zip(*found, strict=True)))

    def spell(self, keys: Array, texts: Sequence[str]) -> list[str]:
        """The word n-grams that have these keys, read from texts in which they occur."""
        spellings: dict[int, str] = {}
        missing = keys
        for batch in batches(texts):
            if not len(missing):
                break
            tokens = tokenize(batch)
            found = self.find(tokens)
            wanted = np.flatnonzero(np.isin(found.keys, missing))
            distinct, first = np.unique(found.keys[wanted], return_index=True)
            for key, index in zip(distinct.tolist(), wanted[first], strict=True):
                spellings[key] = tokens.spelling(found.firsts[index], found.lasts[index])
            missing = np.setdiff1d(missing, distinct)
        return [spellings[key] for key in keys.tolist()]

    def _word_ngrams(self, tokens: Tokens) -> Iterator[tuple[Array, Ints, Ints]]:
        if not self.words:
            return
        keys = tokens.keys
        if self.negators:
            negated = negation_distance(tokens, find_negators(tokens, self.negators)) > 0
            keys = np.where(negated, keys ^ _NEGATED, keys)
        usable = self.punctuation | (tokens.kinds < PUNCTUATION)
        # Where spaces do not mark words, a pair of characters is the nearest thing to a word.
        unspaced = tokens.kinds == UNSPACED
        longest = max(self.words, 2 if unspaced.any() else 1)
        for length, (ngrams, firsts) in enumerate(runs(keys, tokens.rows, usable, longest), 1):
            if length > self.words:
                pairs = unspaced[firsts] & unspaced[firsts + 1]
                ngrams, firsts = ngrams[pairs], firsts[pairs]
            if self.openings:
                opens = np.diff(tokens.rows[firsts], prepend=-1) != 0
                yield ngrams[opens] ^ _OPENING, firsts[opens], firsts[opens] + (length - 1)
            yield ngrams, firsts, firsts + (length - 1)


def runs(keys: Array, rows: Ints, usable: Array, longest: int) -> Iterator[tuple[Array, Ints]]:
    """For each length from 1, the key and first token of every run of usable tokens in a text."""
    combined, whole = keys, usable
    for extra in range(longest):
        if extra:
            combined = combined[:-1] * HASH_FACTOR + keys[extra:]
            whole = whole[:-1] & usable[extra:] & (rows[extra:] == rows[:-extra])
        firsts = np.flatnonzero(whole)
        yield combined[firsts] & ~_OF_CHARACTERS, firsts


def phrase_keys(phrases: Sequence[str]) -> tuple[Array, Ints]:
    """The key that each phrase has as a word n-gram, and its length in tokens."""
    tokens = tokenize(phrases)
    lengths = np.bincount(tokens.rows, minlength=len(phrases))
    keys = np.zeros(len(phrases), np.uint64)
    everything = np.ones(len(tokens), bool)
    longest = min(int(lengths.max(initial=0)), MAX_PHRASE)
    for ngrams, firsts in runs(tokens.keys, tokens.rows, everything, longest):
        keys[tokens.rows[firsts]] = ngrams
    return keys, lengths


def is_character_ngram(keys: Array) -> Array:
    return (keys & _OF_CHARACTERS).astype(bool)


@kernel
def _character_ngrams(points: Array, starts: Ints, ends: Ints, longest: int) -> tuple[Array, Ints]:
    """The n-grams of each word with a space at both ends, and the index of the word."""
    shortest = min(_SHORTEST_CHAR_NGRAM, longest)
    most = (ends - starts + 2).sum() * (longest - shortest + 1)
    keys, owners = np.empty(most, np.uint64), np.empty(most, np.int64)
    count = 0
    for word in range(len(starts)):
        start, end = starts[word], ends[word]
        for first in range(start - 1, end + 1):
            key = HASH_START
            for last in range(first, min(first + longest, end + 1)):
                point = np.uint64(points[last]) if start <= last < end else np.uint64(32)
                key = (key ^ (key >> np.uint64(32)) ^ point) * HASH_FACTOR
                if last - first + 1 >= shortest:
                    keys[count], owners[count] = key | _OF_CHARACTERS, word
                    count += 1
    return keys[:count], owners[:count]
