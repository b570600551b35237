"""The two kinds of dataset: texts with their clusters, and pronouns with two candidates each."""

from typing import Any, Self

from pydantic import Field, model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans


class CoreferenceMentionRow(SpanRow):
    """It may also be written `[start, end]`. `head` is a position in its main word."""

    head: int | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        if len(value) != 2:
            raise ValueError("a mention is [start, end], or an object with `start` and `end`")
        return {"start": value[0], "end": value[1]}

    @model_validator(mode="after")
    def _check_head(self) -> Self:
        if self.head is not None and not self.start <= self.head < self.end:
            raise ValueError(f"the head {self.head} is not from {self.start} to {self.end}")
        return self


class CoreferenceRow(JsonRow):
    """Spans count the characters of `text`, or else the words of all the `sentences`."""

    text: str | None = None
    sentences: tuple[tuple[str, ...], ...] | None = None
    clusters: tuple[tuple[CoreferenceMentionRow, ...], ...]
    partial: bool = Field(False, description="Only some of the text's entities are marked.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        mentions = [mention for cluster in self.clusters for mention in cluster]
        if (self.text is None) == (self.sentences is None):
            raise ValueError("give either `text` or `sentences`, which are lists of words")
        if self.text is not None:
            check_spans(self.text, mentions)
            return self
        words = self.words()
        if not all(word.strip() for word in words):
            raise ValueError("`sentences` holds a blank word")
        for mention in mentions:
            if not mention.start < mention.end <= len(words):
                raise ValueError(
                    f"the span from {mention.start} to {mention.end} is empty, or not within the "
                    f"{len(words):,} words. Words count from 0 through all the sentences, and a "
                    "span excludes `end`"
                )
        return self

    def words(self) -> list[str]:
        return [word for sentence in self.sentences or () for word in sentence]


class PronounCandidateRow(SpanRow):
    corefers: bool


class PronounRow(JsonRow):
    """A row of GAP (Webster et al. 2018)."""

    text: str
    pronoun: SpanRow
    a: PronounCandidateRow
    b: PronounCandidateRow

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_spans(self.text, [self.pronoun, self.a, self.b])
        return self


COREFERENCE = Kind(
    "coreference", CoreferenceRow, text=lambda row: row.text or " ".join(row.words())
).declare()
PRONOUNS = Kind("pronouns", PronounRow, text=lambda row: row.text).declare()
COREFERENCE_KINDS = (COREFERENCE, PRONOUNS)
