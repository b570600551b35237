"""Patterns, word lists and templates, as users write them in a file or a request."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from syntagma.core.requests import Items
from syntagma.core.validation import Request
from syntagma.tasks.matching.phrases import MAX_PHRASE_CHARS, WordComparison
from syntagma.tasks.matching.spacy_patterns import in_notation

MAX_PATTERN_CHARS = 10_000

Name = Annotated[str, Field(min_length=1, max_length=100)]
_Phrase = Annotated[str, Field(max_length=MAX_PHRASE_CHARS)]


class MatchRule(Request):
    """Give `pattern` or `words`. Several rules may have one label."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    label: Name
    pattern: Annotated[str, Field(max_length=MAX_PATTERN_CHARS)] | Items[dict[str, Any]] | None = (
        Field(
            None,
            description="Such as `buyer:<ORG> [lemma=buy] target:<ORG>`, or a list of token "
            "patterns as spaCy's Matcher takes them.",
        )
    )
    words: Items[_Phrase] | dict[_Phrase, Items[_Phrase]] | None = Field(
        None, description="Words and phrases to find, or a list of them for each `id`."
    )
    id: str | None = Field(None, max_length=MAX_PHRASE_CHARS, description="Given with each match.")
    compare: WordComparison = Field(
        WordComparison.LOWER,
        description="How written words are compared: ignoring case, exactly, or also as lemmas.",
    )
    hidden: bool = Field(False, description="Use the label in other patterns, but do not list it.")

    @field_validator("pattern", mode="before")
    @classmethod
    def _check_tokens(cls, pattern: Any) -> Any:
        """Before they are stored or cached, since they may hold any JSON at all."""
        if isinstance(pattern, list):
            in_notation(pattern)
        return pattern

    @field_validator("words", mode="before")
    @classmethod
    def _refuse_one_word(cls, words: Any) -> Any:
        if isinstance(words, str):
            raise ValueError("give a list, even of one")
        return words

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.pattern is None) == (self.words is None):
            raise ValueError("give exactly one of `pattern` and `words`")
        return self

    def entries(self) -> Iterator[tuple[str, str | None]]:
        """Each listed phrase, with its id."""
        lists = self.words.items() if isinstance(self.words, dict) else [(self.id, self.words)]
        return ((phrase, own) for own, phrases in lists for phrase in phrases or ())


class MatchTemplate(Request):
    """Gathers the groups of nearby matches into one record, while they do not disagree."""

    name: Name
    labels: Items[Name] = Field(min_length=1, description="Whose matches fill it.")
    required: Items[Name] = Field([], description="A record without these fields is dropped.")
    within: int = Field(
        2, ge=0, le=20, description="The most sentences from one match of a record to the next."
    )
