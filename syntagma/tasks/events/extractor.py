"""The interface of every model whose task is `event_extractor`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from syntagma.core.arrays import Ints
from syntagma.core.work import Costed
from syntagma.tasks.values.extractor import DEFAULT_LOCALE, Value
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs


class Event(NamedTuple):
    word: int
    time: Value | None


class Precedence(NamedTuple):
    """One event starts before another. Both are indexes into the events."""

    before: int
    after: int
    score: float


class Timeline(NamedTuple):
    events: list[Event]  # in the order of the text
    order: list[Precedence]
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
