"""Turns a text, or a sentence's words, into the rows of numbers that a transformer reads."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import tokenizers

from syntagma.core.arrays import Ints
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checkpoint
from syntagma.neural.transformer.config import TransformerConfig
from syntagma.neural.transformer.windows import CASE, COLUMNS, ID, SEGMENT, Reading
from syntagma.text.normalize import normalize

_LOWER, _TITLE, _UPPER, _MIXED = 1, 2, 3, 4
_LETTERS = re.compile(r"[^\W\d_]+")
_LONGEST_QUERY = 64  # pieces
_SLICE = 20_000  # characters


@dataclass(frozen=True, slots=True)
class WordReading:
    """A sentence, and the rows of the reading at which each of its words starts."""

    reading: Reading
    firsts: Ints


class Pieces:
    """Takes any tokenizer.json, whose post-processor says which special tokens frame a text."""

    def __init__(self, definition: bytes, config: TransformerConfig) -> None:
        self._tokenizer = _load_tokenizer(definition)
        self._longest_query = min(_LONGEST_QUERY, config.positions // 4)
        self._last_segment = config.segment_types - 1
        self._single, self._pair = self._frame("a"), self._frame("a", "a")
        frames = np.concatenate([*self._single, *self._pair])
        vocabulary = self._tokenizer.get_vocab(with_added_tokens=True).values()
        last = max(max(vocabulary, default=0), int(frames[:, ID].max(initial=0)))
        if last >= config.vocabulary_size:
            raise InvalidArtifactError(
                f"The tokenizer has {last + 1:,} pieces, and the model {config.vocabulary_size:,}."
            )
        if sum(map(len, self._pair)) > config.positions // 4 + 2:
            raise InvalidArtifactError("The tokenizer's special tokens leave no room for text.")

    def read(self, text: str, *, cased: bool = False) -> Reading:
        """With `cased`, each piece carries the letter case of its word, which the ids may lose."""
        return self._framed(text, cased, *self._single)

    def read_pair(self, query: str, text: str, *, cased: bool = False) -> Reading:
        """Every window of the text follows the query, which is short: its excess is left out."""
        before, between, after = self._pair
        asked = self._split(query, cased)[0][: self._longest_query]
        reading = self._framed(text, cased, np.concatenate([before, asked, between]), after)
        if len(after):
            reading.rows[reading.text, SEGMENT] = after[0, SEGMENT]
        return reading

    def read_words(self, words: Sequence[str]) -> WordReading:
        """A word of which the tokenizer keeps nothing stands at the piece after it."""
        plain = [normalize(word) for word in words]
        reading = self.read(" ".join(plain), cased=True)
        starts = np.cumsum([0, *(len(word) + 1 for word in plain)])[:-1]
        firsts = np.searchsorted(reading.offsets[:, 1], starts, side="right") + reading.head
        return WordReading(reading, np.minimum(firsts, len(reading) - 1))

    def _framed(self, text: str, cased: bool, head: Ints, tail: Ints) -> Reading:
        rows, offsets = self._split(text, cased)
        if not len(head) + len(rows) + len(tail):  # a network cannot run on nothing
            head = np.zeros((1, COLUMNS), np.int64)
        return Reading(np.concatenate([head, rows, tail]), len(head), len(tail), offsets)

    def _split(self, text: str, cased: bool) -> tuple[Ints, Ints]:
        """The rows and the offsets. The tokenizer holds the GIL, so it gets a slice at a time."""
        if len(text) <= _SLICE:
            return self._split_slice(text, cased)
        rows, offsets, start = [], [], 0
        while start < len(text):
            checkpoint()
            end = start + _SLICE
            if end < len(text) and (space := text.rfind(" ", start + 1, end)) > 0:
                end = space  # some tokenizers join a space to the word after it
            own_rows, own_offsets = self._split_slice(text[start:end], cased)
            rows.append(own_rows)
            offsets.append(own_offsets + start)
            start = end
        return np.concatenate(rows), np.concatenate(offsets)

    def _split_slice(self, text: str, cased: bool) -> tuple[Ints, Ints]:
        encoding = self._encode(text, add_special_tokens=False)
        offsets = np.array(encoding.offsets, np.int64).reshape(-1, 2)
        rows = np.zeros((len(offsets), COLUMNS), np.int64)
        rows[:, ID] = encoding.ids
        if cased:
            rows[:, CASE] = _cases(text, offsets)
        return rows, offsets

    def _frame(self, *texts: str) -> list[Ints]:
        """The special tokens before, between and after the texts."""
        encoding = self._encode(*texts, add_special_tokens=True)
        rows = np.zeros((len(encoding), COLUMNS), np.int64)
        rows[:, ID] = encoding.ids
        rows[:, SEGMENT] = np.minimum(encoding.type_ids, self._last_segment)
        sizes = [len(self._encode(text, add_special_tokens=False)) for text in texts]
        inner = np.flatnonzero(np.array(encoding.special_tokens_mask) == 0)
        if len(inner) != sum(sizes) or not all(sizes):
            raise InvalidArtifactError("The tokenizer drops or repeats the text that it is given.")
        own = np.split(inner, np.cumsum(sizes)[:-1])
        starts, ends = [0, *(part[-1] + 1 for part in own)], [*(part[0] for part in own), None]
        return [rows[start:end] for start, end in zip(starts, ends, strict=True)]

    def _encode(
        self, text: str, pair: str | None = None, *, add_special_tokens: bool
    ) -> tokenizers.Encoding:
        try:
            return self._tokenizer.encode(text, pair, add_special_tokens=add_special_tokens)
        except Exception as error:  # the library raises nothing narrower
            raise InvalidArtifactError(f"The model's tokenizer fails: {error!s:.300}") from None


def _cases(text: str, offsets: Ints) -> Ints:
    """The case of the run of letters in which each piece ends. Other pieces count as lower."""
    of_character = np.full(len(text) + 1, _LOWER)
    for run in _LETTERS.finditer(text):
        word = run[0]
        if word != word.lower():
            case = _TITLE if word.istitle() else _UPPER if word.isupper() else _MIXED
            of_character[run.start() + 1 : run.end() + 1] = case
    cases: Ints = of_character[offsets[:, 1]]
    return cases


def _load_tokenizer(definition: bytes) -> tokenizers.Tokenizer:
    try:
        tokenizer = tokenizers.Tokenizer.from_buffer(definition)
    except ValueError as error:
        raise InvalidArtifactError(f"tokenizer.json is damaged: {error!s:.300}") from None
    tokenizer.no_padding()
    tokenizer.no_truncation()
    tokenizer.encode_special_tokens = True  # "[SEP]" in a user's text is text
    if isinstance(tokenizer.model, tokenizers.models.BPE):
        tokenizer.model.dropout = None
    return tokenizer
