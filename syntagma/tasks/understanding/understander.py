"""The interface of every model whose task is `understanding`."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from syntagma.core.work import Costed
from syntagma.tasks.values.extractor import DEFAULT_LOCALE, TimeDirection, Value, ValueExtractor


class Occasion(NamedTuple):
    """When and where a text was written, which its dates and amounts depend on."""

    reference: date | None = None
    locale: str = DEFAULT_LOCALE
    prefer: TimeDirection | None = None

    def values_in(self, text: str, extractor: ValueExtractor | None) -> list[Value]:
        return extractor.find(text, self.reference, self.locale, self.prefer) if extractor else []


class SlotName(NamedTuple):
    slot: str
    role: str | None = None
    group: str | None = None

    def __str__(self) -> str:
        return ".".join(filter(None, self))


class FoundSlot(NamedTuple):
    start: int  # in code points of the text as sent
    end: int
    name: SlotName
    value: str
    score: float
    resolved: Value | None = None  # the date or amount that gave `value`


class Understood(NamedTuple):
    intent: str | None  # None: out of scope
    scores: dict[str, float]  # of every intent
    out_of_scope: float  # with `scores`, it sums to 1
    slots: list[FoundSlot]


class Understander(Costed, ABC):
    intents: Sequence[str]
    slot_names: Sequence[SlotName]
    outside_intents: Collection[str]  # what a dataset calls text that is out of scope

    @abstractmethod
    def understand(self, texts: Sequence[str], occasion: Occasion) -> list[Understood]: ...

    @abstractmethod
    def slots(self, text: str, intent: str, occasion: Occasion) -> list[FoundSlot]:
        """The slots of a text whose intent is already known, as it is within a dialogue."""
