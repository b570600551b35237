"""A frame and its slots, made ready from their definitions."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from syntagma.core.errors import InvalidInputError
from syntagma.formats.annotations.rasa import annotated_example
from syntagma.tasks.dialogue.frames.definition import FrameDefinition, SlotDefinition, SlotType
from syntagma.tasks.dialogue.frames.hearing import stems_of
from syntagma.tasks.dialogue.frames.signals import LINKING_WORDS, PREPOSITIONS
from syntagma.tasks.dialogue.frames.slot_types import amounts, listed, times
from syntagma.tasks.dialogue.frames.slot_types.kind import Kind, listing
from syntagma.tasks.dialogue.templates import fill
from syntagma.tasks.understanding.intents import name_as_text
from syntagma.tasks.understanding.understander import SlotName
from syntagma.tasks.understanding.words import PhraseTable, Words, phrase_of

_KINDS: dict[SlotType, type[Kind]] = {
    **dict.fromkeys((SlotType.TEXT, SlotType.MESSAGE), Kind),
    **dict.fromkeys((SlotType.INTEGER, SlotType.NUMBER, SlotType.PERCENT), amounts.Amount),
    **dict.fromkeys((SlotType.MONEY, SlotType.QUANTITY), amounts.Amount),
    **dict.fromkeys((SlotType.DURATION, SlotType.EMAIL), amounts.Extracted),
    **dict.fromkeys((SlotType.PHONE, SlotType.URL), amounts.Extracted),
    SlotType.DIGITS: amounts.Digits,
    SlotType.BOOLEAN: listed.Boolean,
    SlotType.CHOICE: listed.Choice,
    SlotType.PATTERN: listed.Pattern,
    SlotType.DATE: times.Day,
    SlotType.TIME: times.Clock,
}
_SELF_EXPLAINING = (SlotType.DATE, SlotType.TIME, SlotType.CHOICE, SlotType.EMAIL)
_TYPE_NAMES = {
    SlotType.DATE: ("date", "day"),
    SlotType.TIME: ("time",),
    SlotType.MONEY: ("amount",),
    SlotType.EMAIL: ("email", "e-mail"),
    SlotType.PHONE: ("phone",),
}


class Slot:
    def __init__(self, name: str, definition: SlotDefinition, is_lone: bool) -> None:
        """`is_lone`: no other slot of the frame could take the same values."""
        self.name, self.definition, self.type = name, definition, definition.type
        self.kind = _KINDS[definition.type](definition)
        self.label = definition.label or name_as_text(name) or name
        self.is_text = definition.type in (SlotType.TEXT, SlotType.MESSAGE)
        needs_label = not (is_lone and definition.type in _SELF_EXPLAINING)
        self._wording = definition.say or (f"{self.label}: {{value}}" if needs_label else "{value}")
        default = definition.default
        is_today = self.type is SlotType.DATE and default == "today"
        if default is not None and not (is_today or self.accepts(default)):
            raise ValueError(f"its `default`, {default!r}, is not one of its values")

    def accepts(self, value: str, today: date | None = None) -> bool:
        """Without `today`, a date's limits are not checked."""
        if value == self.definition.any:
            return True
        is_unchecked = today is None and self.type is SlotType.DATE
        return self.kind.is_valid(value) and (
            is_unchecked or self.kind.is_within(value, today or date.min)
        )

    def default(self, today: date) -> str | None:
        is_today = self.type is SlotType.DATE and self.definition.default == "today"
        return today.isoformat() if is_today else self.definition.default

    def shown(self, value: str) -> str:
        return "any" if value == self.definition.any else self.kind.shown(value)

    def worded(self, value: str) -> str:
        """The value, with enough around it to say which slot it is in."""
        if value == self.definition.any:
            return f"any {self.label}"
        return fill(self._wording, {"value": self.shown(value)})

    def is_called(self, name: SlotName) -> bool:
        return (self.definition.entity or self.name) in (name.role or name.slot, str(name))

    def names(self) -> Iterator[str]:
        """The phrases by which a user may refer to it."""
        words = (word for word in phrase_of(self.label) if word not in LINKING_WORDS - PREPOSITIONS)
        yield from (self.label, name_as_text(self.name), *words, *self.definition.cues)
        yield from _TYPE_NAMES.get(self.type, ())


class Frame:
    def __init__(self, name: str, definition: FrameDefinition) -> None:
        self.name, self.definition = name, definition
        self.title = definition.title or name_as_text(name) or name
        self.slots: dict[str, Slot] = {}
        for own, written in definition.slots.items():
            rivals = [other for other in definition.slots.values() if _could_clash(written, other)]
            try:
                self.slots[own] = Slot(own, written, len(rivals) == 1)
                self._check_conditions(written)
            except ValueError as error:
                raise InvalidInputError(f"file.frames.{name}.slots.{own}: {error}.") from None

        names = [(phrase_of(text), own) for own in self.slots.values() for text in own.names()]
        is_lead = [len(phrase) == 1 and phrase[0] in PREPOSITIONS for phrase, _ in names]
        self.names = PhraseTable(
            (stems_of(phrase), slot.name)
            for (phrase, slot), leads in zip(names, is_lead, strict=True)
            if not leads
        )
        # The prepositions that come before each slot's values, and the nouns that follow them.
        self.leads: dict[str, set[str]] = {own: set() for own in self.slots}
        self.trails: dict[str, set[str]] = {own: set() for own in self.slots}
        for (phrase, slot), leads in zip(names, is_lead, strict=True):
            if leads:
                self.leads[slot.name].add(phrase[0])
        for slot in self.slots.values():
            last_words = (phrase_of(ask.rstrip("? "))[-1:] for ask in slot.definition.ask)
            self.leads[slot.name] |= PREPOSITIONS & {word for own in last_words for word in own}
        for example in definition.examples:
            self._learn_cues(example)

    def applies(self, slot: Slot, values: Mapping[str, str]) -> bool:
        return all(values.get(name) in own for name, own in slot.definition.when.items())

    def completed(self, values: Mapping[str, str], today: date) -> dict[str, str]:
        """In the slots' order, with defaults, and without the slots that no longer apply."""
        completed: dict[str, str] = {}
        for name, slot in self.slots.items():
            value = values.get(name) or slot.default(today)
            if value is not None and self.applies(slot, completed):
                completed[name] = value
        return completed

    def missing(self, values: Mapping[str, str], today: date) -> Slot | None:
        known = self.completed(values, today)
        empty = (own for name, own in self.slots.items() if name not in known)
        return next(
            (own for own in empty if own.definition.required and self.applies(own, known)), None
        )

    def worded(self, values: Mapping[str, str], names: Sequence[str] = ()) -> str:
        chosen = [name for name in self.slots if name in values and name in (names or values)]
        return listing([self.slots[name].worded(values[name]) for name in chosen])

    def fill(self, template: str, values: Mapping[str, str]) -> str:
        return fill(template, {name: self.slots[name].shown(own) for name, own in values.items()})

    def _check_conditions(self, slot: SlotDefinition) -> None:
        for name, values in slot.when.items():
            if stray := [value for value in values if not self.slots[name].accepts(value)]:
                raise ValueError(f"`when` has {stray[0]!r}, which is not a value of {name!r}")

    def _learn_cues(self, example: str) -> None:
        parsed = annotated_example(example)
        words = Words.of(parsed["text"])
        runs = [words.covering(own["start"], own["end"]) for own in parsed["slots"]]
        inside = {word for run in runs for word in range(*run)}
        for marked, (first, end) in zip(parsed["slots"], runs, strict=True):
            name = marked.get("role") or marked["slot"]
            before = PREPOSITIONS.intersection(words.folded[max(first - 1, 0) : first])
            is_time = self.slots[name].type in (SlotType.DATE, SlotType.TIME)
            self.leads[name] |= before - {"on", "at"} if is_time else before  # any time takes those
            after = words.folded[end] if end < len(words) and end not in inside else ""
            is_count = self.slots[name].type in (SlotType.INTEGER, SlotType.NUMBER)
            if (
                is_count
                and after.isalpha()
                and after not in LINKING_WORDS | PREPOSITIONS | {"please", "and"}
            ):
                self.trails[name].update(stems_of([after]))


def _could_clash(one: SlotDefinition, other: SlotDefinition) -> bool:
    shares_values = not one.values or not one.values.keys().isdisjoint(other.values)
    return one.type is other.type and shares_values
