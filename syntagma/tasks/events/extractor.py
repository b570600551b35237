"""The interface of every model whose task is `event_extractor`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.work import Costed
from syntagma.tasks.values.extractor import DEFAULT_LOCALE, Value
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs


class Event(NamedTuple):
    word: int
    time: Value | None


class Precedences(NamedTuple):
    """Event `before[i]` starts earlier than event `after[i]`."""

    before: Ints
    after: Ints
    score: Floats

    def rows(self, chosen: slice | Ints = slice(None)) -> list[tuple[int, int, float]]:
        return list(zip(*(column[chosen].tolist() for column in self), strict=True))


NO_ORDER = Precedences(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class Timeline(NamedTuple):
    events: list[Event]  # in the order of the text
    order: Precedences
    warnings: list[str]


class EventExtractor(Costed, ABC):
    tokenizer: Tokenizer

    @abstractmethod
    def extract(
        self,
        text: Segmentation,
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
        words: Ints | None = None,
    ) -> Timeline:
        """With `words`, which must rise, those are the events, and no others are looked for."""


def segment_texts(tokenizer: Tokenizer, texts: Sequence[str]) -> list[Segmentation]:
    return [split_long_sentences(text) for text in segment_inputs(tokenizer, texts)]
