"""What a file of frames may say."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from syntagma.formats.annotations.rasa import annotated_example, example_lines
from syntagma.formats.reading import RowError
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.templates import (
    FilePart,
    Line,
    Lines,
    Phrase,
    Phrases,
    as_list,
    check_template,
)
from syntagma.tasks.understanding.patterns import MAX_PATTERNS
from syntagma.tasks.understanding.training import DEFAULT_ENCODER, DEFAULT_VALUES
from syntagma.tasks.values.extractor import TimeDirection

MAX_SLOTS = 30  # of a frame


class SlotType(StrEnum):
    TEXT = "text"
    MESSAGE = "message"
    CHOICE = "choice"
    PATTERN = "pattern"
    BOOLEAN = "boolean"
    DIGITS = "digits"
    INTEGER = "integer"
    NUMBER = "number"
    DATE = "date"
    TIME = "time"
    DURATION = "duration"
    MONEY = "money"
    PERCENT = "percent"
    QUANTITY = "quantity"
    EMAIL = "email"
    PHONE = "phone"
    URL = "url"


def _as_word(given: Any) -> Any:
    return ("yes" if given else "no") if isinstance(given, bool) else given


def _example_list(given: Any) -> Any:
    """A list, one example, or a block with dashes as in Rasa's files."""
    if not (isinstance(given, str) and given.lstrip().startswith("- ")):
        return as_list(given)
    try:
        return example_lines(given)
    except RowError as error:
        raise ValueError(str(error)) from None


def _well_annotated(example: str) -> str:
    try:
        annotated_example(example)
    except RowError as error:
        raise ValueError(str(error)) from None
    return example


def _with_synonyms(given: Any) -> Any:
    """Each item of a list is a value, or a mapping from values to their synonyms."""
    if not isinstance(given, list):
        return given
    values: dict[Any, Any] = {}
    for item in given:
        if isinstance(item, list):
            raise ValueError("write synonyms as `value: [synonym, synonym]`")
        values |= item if isinstance(item, dict) else {_as_word(item): []}
    return values


Name = Annotated[str, Field(pattern=r"^\w[\w -]{0,63}$")]
Word = Annotated[Phrase, BeforeValidator(_as_word)]
Examples = Annotated[
    list[Annotated[Line, AfterValidator(_well_annotated)]],
    BeforeValidator(_example_list),
    Field(max_length=5000),
]
Share = Annotated[float, Field(ge=0, le=1)]


class SlotDefinition(FilePart):
    type: SlotType = SlotType.TEXT
    ask: Lines = Field([])  # a later one follows each failure
    help: Line | None = None
    silence: Line | None = None  # said after an empty turn
    label: Phrase | None = None
    say: Phrase | None = None  # how a confirmation words the value
    filled: Line | None = None  # said once it has a value
    values: Annotated[dict[Phrase, Phrases], BeforeValidator(_with_synonyms)] = Field(
        {}, max_length=20_000
    )
    shown: dict[Phrase, Phrase] = Field({}, max_length=20_000)  # the wording of coded values
    pattern: str | None = None
    min: Phrase | None = None
    max: Phrase | None = None
    prefer: TimeDirection = TimeDirection.FUTURE
    cues: Phrases = Field([])
    entity: Phrase | None = None
    required: bool = True
    default: Word | None = None
    any: Word | None = None
    confirm: bool = False
    when: dict[Name, Annotated[list[Word], BeforeValidator(as_list)]] = Field({})

    @model_validator(mode="before")
    @classmethod
    def _imply_type(cls, given: Any) -> Any:
        if given is None or isinstance(given, str):
            return {"ask": given}
        if isinstance(given, dict) and "type" not in given and given.keys() & {"values", "pattern"}:
            return {**given, "type": SlotType.CHOICE if "values" in given else SlotType.PATTERN}
        return given

    @field_validator("any", mode="before")
    @classmethod
    def _name_any(cls, given: Any) -> Any:
        return ("any" if given else None) if isinstance(given, bool) else given

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        if bool(self.values) != (self.type is SlotType.CHOICE):
            raise ValueError("a slot of the type `choice` needs `values`, and no other takes them")
        if (self.pattern is not None) != (self.type is SlotType.PATTERN):
            raise ValueError("a slot of the type `pattern` needs `pattern`, and no other takes it")
        if stray := self.shown.keys() - self.values.keys():
            raise ValueError(f"`shown` has {min(stray)!r}, which is not one of the `values`")
        check_template(self.say or "", ["value"])
        return self


class FrameDefinition(FilePart):
    title: Phrase | None = None  # completes "Do you want to ...?"
    examples: Examples = Field([])
    intent: Phrase | None = None
    intro: Line | None = None
    slots: dict[Name, SlotDefinition] = Field({}, max_length=MAX_SLOTS)
    confirm: bool | Line = False
    done: Line | None = None
    keep: bool = False

    @model_validator(mode="after")
    def _names_its_own_slots(self) -> Self:
        for template in self._templates():
            check_template(template, self.slots)
        for name, slot in self.slots.items():
            earlier = list(self.slots)[: list(self.slots).index(name)]
            if stray := slot.when.keys() - earlier:
                raise ValueError(
                    f"`when` of {name!r} names {min(stray)!r}, which is no earlier slot"
                )
        for example in self.examples:
            for marked in annotated_example(example)["slots"]:
                if (name := marked.get("role") or marked["slot"]) not in [*self.slots]:
                    raise ValueError(
                        f"the example {example[:60]!r} marks {name!r}, which is no slot"
                    )
        return self

    def _templates(self) -> Iterator[str]:
        yield from (own for own in (self.intro, self.confirm, self.done) if isinstance(own, str))
        for slot in self.slots.values():
            yield from filter(None, (*slot.ask, slot.help, slot.silence, slot.filled))


class FaqEntry(FilePart):
    name: Phrase | None = None
    questions: Examples = Field([])
    intent: Phrase | None = None
    answer: Annotated[str, Field(min_length=1, max_length=10_000)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_one_question(cls, given: Any) -> Any:
        if isinstance(given, dict) and "questions" not in given:
            return {"questions" if key == "question" else key: own for key, own in given.items()}
        return given

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if not (self.questions or self.intent):
            raise ValueError("give `questions`, or the `intent` of the understanding model")
        if not (self.answer or self.name or self.intent):
            raise ValueError("give an `answer`, or a `name` by which your code will answer")
        return self

    @property
    def topic(self) -> str:
        return self.name or self.intent or self.questions[0]


class Thresholds(FilePart):
    """Below `reject` a guess is dropped. Then it is asked about, repeated back, or just taken."""

    reject: Share = 0.35
    implicit: Share = 0.6
    silent: Share = 0.9

    @model_validator(mode="after")
    def _ascend(self) -> Self:
        if not self.reject <= self.implicit <= self.silent:
            raise ValueError("`reject`, `implicit` and `silent` must be in ascending order")
        return self


class Messages(FilePart):
    """Each may use the placeholders that its default has."""

    greeting: Line = "Hello."
    ready: Line = "How can I help?"
    anything_else: Line = "Is there anything else?"
    abilities: Line = "I can help you {frames}."
    examples: Line = "You can ask, for example: {question}"
    ask: Line = "What is the {slot}?"
    echo: Line = "OK, {values}."
    confirm_value: Line = "Did you mean {value}?"
    confirm_frame: Line = "Do you want to {frame}?"
    confirm_question: Line = "Do you mean: {question}"
    summary: Line = "I have {values}. Shall I go ahead?"
    change: Line = "What should I change?"
    choices: Line = "You can say {values}."
    done: Line = "Thank you, I have all I need."
    resume: Line = "You also wanted to {frame}."
    reject: Line = "Sorry, I did not understand."
    unknown: Line = "Sorry, I cannot answer that."
    silence: Line = "Sorry, I did not get anything."
    needed: Line = "I do need the {slot}."
    yes_or_no: Line = "Please answer yes or no."
    wait: Line = "Take your time."
    thanks: Line = "You are welcome."
    cancel: Line = "OK, I have dropped that."
    too_late: Line = "That has already been passed on, so I cannot cancel it here."
    restart: Line = "Let us start again."
    handover: Line = "It sounds as if you need a person for this."
    goodbye: Line = "Goodbye."

    @field_validator("*")
    @classmethod
    def _has_known_placeholders(cls, message: str, info: ValidationInfo) -> str:
        default = cls.model_fields[info.field_name or ""].default
        names = ("frames", "frame", "question", "slot", "values", "value")
        check_template(message, [name for name in names if f"{{{name}}}" in default])
        return message


class Definition(FilePart):
    understanding: Phrase | None = None
    encoder: Phrase = DEFAULT_ENCODER
    values: Phrase = DEFAULT_VALUES
    start: Name | None = None
    frames: dict[Name, FrameDefinition] = Field({}, max_length=100)
    faq: list[FaqEntry] = Field([], max_length=1000)
    out_of_scope: Examples = Field([])
    thresholds: Thresholds = Thresholds()
    max_failures: int = Field(3, ge=1, le=20)
    messages: Messages = Messages()
    phrases: dict[Signal, Phrases] = Field({})

    @model_validator(mode="after")
    def _has_few_patterns(self) -> Self:
        """Checked before any is compiled, which can be slow."""
        slots = (slot for frame in self.frames.values() for slot in frame.slots.values())
        if sum(slot.pattern is not None for slot in slots) > MAX_PATTERNS:
            raise ValueError(f"up to {MAX_PATTERNS} slots may have a `pattern`")
        return self

    @model_validator(mode="after")
    def _can_reach_everything(self) -> Self:
        if not (self.frames or self.faq):
            raise ValueError("give at least one of `frames` and `faq`")
        if self.start is not None and self.start not in self.frames:
            raise ValueError(f"`start` is {self.start!r}, which is not one of the `frames`")
        if self.understanding:
            return self
        if any(own.intent for own in self.frames.values()) or any(own.intent for own in self.faq):
            raise ValueError("`intent` needs `understanding`, the name of a model that has it")
        for name, frame in self.frames.items():
            if not frame.examples and name != self.first_frame:
                raise ValueError(
                    f"nothing leads to the frame {name!r}. Give it `examples`, make it the "
                    "`start`, or name an `understanding` model"
                )
        return self

    @property
    def first_frame(self) -> str | None:
        """The frame that is open from the start. A lone frame that nothing leads to must be."""
        if self.start or self.understanding or len(self.frames) != 1:
            return self.start
        return next((name for name, own in self.frames.items() if not own.examples), None)
