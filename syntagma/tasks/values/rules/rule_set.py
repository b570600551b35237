"""A model's whole knowledge, as users write it and as the artifact stores it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from syntagma.tasks.values.rules.frames import LIMITS, Fields
from syntagma.tasks.values.rules.patterns import escape


def _as_pattern(given: Any) -> Any:
    """A list holds plain phrases, in which no mark is special."""
    if isinstance(given, list) and all(isinstance(own, str | int | float) for own in given):
        return "|".join(escape(str(phrase)) for phrase in given)
    return given


def _as_meanings(given: Any) -> Any:
    return given if isinstance(given, dict) else {str(_as_pattern(given)): {}}


def _as_list(given: Any) -> Any:
    return given.split() if isinstance(given, str) else given


def _within_limits(fields: Fields) -> Fields:
    for name, value in fields.frame().items():
        if value is not None and name in LIMITS and value not in LIMITS[name]:
            raise ValueError(f"{name} must be from {LIMITS[name][0]} to {LIMITS[name][-1]}")
    return fields


Name = Annotated[str, Field(pattern=r"^\w{1,80}$")]
Pattern = Annotated[str, BeforeValidator(_as_pattern)]
Meanings = Annotated[dict[str, Fields], BeforeValidator(_as_meanings)]
Words = Annotated[
    list[Annotated[str, Field(min_length=1, max_length=80)]], BeforeValidator(_as_list)
]

ListName = Literal[
    "past", "future", "ahead", "present", "past_endings", "not_verbs_after", "leading_to",
    "infinitive", "reporting", "abbreviations",
    "domain_endings", "phone_cues", "code_cues", "phone_lengths",
]  # fmt: skip


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, serialize_by_alias=True)


class Rule(_Part):
    kind: Name = Field(alias="is")
    match: Pattern
    set: Fields = Fields()
    op: Literal["merge", "add", "multiply", "divide", "negate", "join", "range", "list"] = "merge"
    priority: int = Field(0, ge=-9, le=9)
    when: Name | None = None  # a trait of the locale
    unless_past: bool = False

    _check = field_validator("set")(_within_limits)


class Format(_Part):
    kind: Name = Field(alias="is")
    shapes: Words
    within: dict[str, tuple[int, int]] = {}  # the least and the most that a field may be
    set: Fields = Fields()
    when: Name | None = None

    _check = field_validator("set")(_within_limits)


class Locale(_Part):
    traits: Words = []
    currencies: dict[str, str] = {}
    calling_code: Annotated[str, Field(pattern=r"^\d{1,3}$")] | None = None


class RuleSet(_Part):
    words: dict[Name, Meanings] = {}
    units: dict[str, Pattern] = {}
    currencies: dict[str, Pattern] = {}
    formats: dict[Name, Format] = {}
    rules: dict[Name, Rule] = {}
    muted: Words = []
    locales: dict[str, Locale] = {}
    lists: dict[ListName, Words] = {}

    @field_validator("words")
    @classmethod
    def _check_words(cls, words: dict[str, dict[str, Fields]]) -> dict[str, dict[str, Fields]]:
        for meanings in words.values():
            for fields in meanings.values():
                _within_limits(fields)
        return words

    def data(self) -> dict[str, Any]:
        """What was written, without defaults, so that it reads back the same."""
        return self.model_dump(mode="json", exclude_unset=True)

    def extended(self, more: "RuleSet") -> Self:
        """Words and lists are added to. A rule, format or locale replaces one of the same name."""
        words = {
            name: {**self.words.get(name, {}), **more.words.get(name, {})}
            for name in self.words | more.words
        }
        lists = {
            name: [*self.lists.get(name, ()), *more.lists.get(name, ())]
            for name in self.lists | more.lists
        }
        return type(self)(
            words=words,
            units=_either(self.units, more.units),
            currencies=_either(self.currencies, more.currencies),
            formats=self.formats | more.formats,
            rules=self.rules | more.rules,
            muted=[*self.muted, *more.muted],
            locales=self.locales | more.locales,
            lists=lists,
        )


def _either(old: dict[str, str], new: dict[str, str]) -> dict[str, str]:
    return old | {name: f"{old[name]}|{own}" if name in old else own for name, own in new.items()}
