"""From texts to numbered words, and from those to what occurs near what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Params
from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import slices
from syntagma.numeric.matrices import Matrix, count_cells
from syntagma.numeric.top_k import largest
from syntagma.text.normalize import normalize
from syntagma.text.splitting import JOINED_WORDS
from syntagma.text.vocabulary import number_tokens

_STRETCH = 1_000_000  # tokens


class VocabularyParams(Params):
    min_count: int = Field(5, ge=1, le=10**6, description="Rarer words are left out.")
    max_words: int = Field(100_000, ge=2, le=2_000_000, description="The commonest are kept.")


class WindowParams(VocabularyParams):
    window: int = Field(5, ge=1, le=50, description="Words on each side that are context.")
    lowercase: bool = Field(True, description="Treat words that differ only by case as one.")
    pretokenized: bool = Field(
        False, description="Split on whitespace only. Otherwise punctuation is dropped."
    )


@dataclass(frozen=True)
class NumberedText:
    words: list[str]  # commonest first
    counts: Ints  # [words]
    tokens: Ints  # [tokens]: indexes of `words`
    lines: Ints  # [tokens]: the text that each is from; no window reaches into another
    warnings: tuple[str, ...]

    def stretches(self, size: int = _STRETCH) -> Iterator[slice]:
        return slices(len(self.tokens), size)


def number_words(texts: Sequence[str], params: WindowParams) -> NumberedText:
    """Rare words are removed before windows are taken, as word2vec does."""
    lengths: list[int] = []

    def split(text: str) -> list[str]:
        plain = normalize(text).lower() if params.lowercase else normalize(text)
        words = plain.split() if params.pretokenized else JOINED_WORDS.findall(plain)
        lengths.append(len(words))
        return words

    numbers, stream = number_tokens(chain.from_iterable(map(split, texts)))
    counts = np.bincount(stream, minlength=len(numbers))
    kept, warnings = commonest(counts, params)
    renumbered = np.full(len(numbers), -1, np.int32)
    renumbered[kept] = np.arange(len(kept))
    tokens = renumbered[stream]
    lines = np.repeat(np.arange(len(texts), dtype=np.int32), lengths)[tokens >= 0]
    if not (lines[1:] == lines[:-1]).any():
        raise too_little_text(params)
    spellings = list(numbers)
    words = [spellings[number] for number in kept]
    return NumberedText(words, counts[kept], tokens[tokens >= 0], lines, warnings)


def commonest(counts: Ints | Floats, params: VocabularyParams) -> tuple[Ints, tuple[str, ...]]:
    """The indexes of the words to keep, commonest first, and a warning if `max_words` cut any."""
    frequent = int((counts >= params.min_count).sum())
    if frequent < 2:
        raise too_little_text(params)
    warning = f"Only the {params.max_words:,} commonest of {frequent:,} words fit `max_words`."
    warnings = (warning,) if frequent > params.max_words else ()
    return largest(counts, min(frequent, params.max_words)), warnings


def too_little_text(params: VocabularyParams) -> InvalidInputError:
    return InvalidInputError(
        f"dataset: too few words occur {params.min_count} times, and beside one another, to learn "
        "from. Add text, or lower `min_count`.",
        code="too_little_text",
    )


def window_counts(text: NumberedText, window: int) -> Matrix:
    """[words, words]: how often each has the other within `window` places, on either side."""
    shape = (len(text.words), len(text.words))
    following = count_cells(text.tokens[:0], text.tokens[:0], shape)
    for stretch in text.stretches():
        rows, columns = [], []
        for distance in range(1, window + 1):
            later = slice(stretch.start + distance, stretch.stop + distance)
            size = len(text.tokens[later])
            together = text.lines[stretch][:size] == text.lines[later]
            rows.append(text.tokens[stretch][:size][together])
            columns.append(text.tokens[later][together])
        following += count_cells(np.concatenate(rows), np.concatenate(columns), shape)
    return following + following.T
