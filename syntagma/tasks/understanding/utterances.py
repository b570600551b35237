"""The dataset kind `utterances`: examples of intents, and word lists for their slots."""

from typing import Annotated, Self

from pydantic import AfterValidator, AliasChoices, Field, model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans
from syntagma.tasks.understanding.patterns import WordPattern
from syntagma.text.labels import Label

OUT_OF_SCOPE = "oos"

Name = Annotated[Label, AfterValidator(str.strip)]


class SlotRow(SpanRow):
    slot: Name = Field(validation_alias=AliasChoices("slot", "entity", "label"))
    value: str | None = None  # what the words mean, where that differs from them
    role: Name | None = None
    group: Name | None = None


class Utterance(JsonRow):
    """An example of `intent`, or else one entry of a lookup table, a synonym or a pattern."""

    text: str
    intent: Name | None = None
    slots: tuple[SlotRow, ...] = ()
    lookup: Name | None = None  # the slot that `text` is a known value of
    synonym: Name | None = None  # the value that `text` means
    regex: Name | None = None  # the slot whose values match `text`

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        uses = sum(use is not None for use in (self.intent, self.lookup, self.synonym, self.regex))
        if not uses:
            raise ValueError(f"it has no `intent`. For text that has none, give `{OUT_OF_SCOPE}`")
        if uses > 1 or (self.slots and self.intent is None):
            raise ValueError("`lookup`, `synonym` and `regex` each need a row with only a text")
        check_spans(self.text, self.slots)
        if any(self.text[slot.start : slot.end].isspace() for slot in self.slots):
            raise ValueError("a slot covers only spaces")
        if self.regex is not None:
            WordPattern(self.text)
        return self


UTTERANCES = Kind(
    "utterances",
    Utterance,
    text=lambda row: row.text,
    labels=lambda row: [row.intent] if row.intent else [],
    formats=("jsonl", "json", "parquet", "csv", "tsv", "xlsx", "rasa"),
    columns=("text", "label"),
).declare()
