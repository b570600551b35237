"""What every type of slot does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from syntagma.tasks.dialogue.frames.definition import SlotDefinition, SlotType
from syntagma.tasks.dialogue.frames.hearing import Run, stems_of
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.understanding.words import Words
from syntagma.tasks.values.extractor import Value, ValueExtractor

MAX_VALUE_CHARS = 200


class Mention(NamedTuple):
    run: Run
    value: str | None  # None: of the right type but not usable, as "next week" is for a day
    score: float = 1.0
    is_weak: bool = False  # it counts only if something else points to the slot
    part: str = ""  # "Friday at 7" is one run with two parts


@dataclass(frozen=True)
class Source:
    """A turn's words, with its dates and amounts."""

    words: Words
    occasion: Occasion
    extractor: ValueExtractor

    @cached_property
    def values(self) -> list[tuple[Run, Value]]:
        found = self.occasion.values_in(self.words.text, self.extractor)
        runs = (Run(*self.words.covering(value.start, value.end)) for value in found)
        return [own for own in zip(runs, found, strict=True) if own[0].first < own[0].end]

    @cached_property
    def stems(self) -> list[str]:
        return stems_of(self.words.folded)

    @cached_property
    def is_about_morning(self) -> bool:
        return any("morning" in word for word in self.words.folded)

    @cached_property
    def is_about_later_hours(self) -> bool:
        return bool(re.search("evening|afternoon|night|dinner", " ".join(self.words.folded)))

    def read(self, text: str, **changes: Any) -> Value | None:
        """The first value of some other text."""
        return next(iter(self.occasion._replace(**changes).values_in(text, self.extractor)), None)


class Kind:
    """Free text, which only the tagger or a question can find. The other types build on this."""

    hint = ""
    has_limits = False

    def __init__(self, definition: SlotDefinition) -> None:
        self.definition = definition
        for limit in filter(None, (definition.min, definition.max)):
            if not self.has_limits:
                raise ValueError(f"the type `{definition.type}` takes no `min` or `max`")
            self.order(limit, date.min)

    def mentions(self, source: Source) -> Iterator[Mention]:
        return iter(())

    def is_valid(self, value: str) -> bool:
        """Whether it has the right form. Limits are apart, because a date's move with the day."""
        fits = len(value) <= MAX_VALUE_CHARS or self.definition.type is SlotType.MESSAGE
        return fits and bool(value.strip())

    def order(self, value: str, today: date) -> Any:
        """What limits are compared by. Raises ValueError if the value has no such form."""
        return len(value)

    def is_within(self, value: str, today: date) -> bool:
        low, high = self.definition.min, self.definition.max
        return (low is None or self.order(value, today) >= self.order(low, today)) and (
            high is None or self.order(value, today) <= self.order(high, today)
        )

    def shown(self, value: str) -> str:
        return value

    def help(self) -> str:
        low, high = (own and self.shown(own) for own in (self.definition.min, self.definition.max))
        if low and high:
            return f"Please give {self.hint} from {low} to {high}."
        if low or high:
            return f"Please give {self.hint} {self._limited(low, high)}."
        return self.hint and f"Please give {self.hint}."

    def _limited(self, low: str | None, high: str | None) -> str:
        return f"of at least {low}" if low else f"of at most {high}"


def listing(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
