"""The two kinds of dataset: sentences with their predicates, and the frames that define roles."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from syntagma.core.kinds import JsonRow, Kind

PREDICATE_ROLE = "V"

Name = Annotated[str, Field(min_length=1, max_length=200)]


class RoleArgumentRow(JsonRow):
    """`start` and `end` count tokens from 0, and exclude `end`."""

    role: Name
    start: int = Field(ge=0)
    end: int = Field(ge=1)


class RolePredicateRow(JsonRow):
    """The span may take in a particle, as in "set up"."""

    roleset: Name
    start: int = Field(ge=0)
    end: int = Field(ge=1)
    arguments: tuple[RoleArgumentRow, ...] = ()

    @model_validator(mode="after")
    def _spans_are_apart(self) -> Self:
        spans = sorted([(self.start, self.end), *((own.start, own.end) for own in self.arguments)])
        for start, end in spans:
            if start >= end:
                raise ValueError(f"the span from {start} to {end} is empty; `end` is exclusive")
        for (start, end), (later, last) in pairwise(spans):
            if later < end:
                raise ValueError(
                    f"the spans from {start} to {end} and from {later} to {last} overlap, but a "
                    "predicate and its arguments cannot share a token"
                )
        if any(own.role == PREDICATE_ROLE for own in self.arguments):
            raise ValueError(
                f"the role {PREDICATE_ROLE} is the predicate itself; leave it out of `arguments`"
            )
        return self


class RoleSentenceRow(JsonRow):
    """With `text`, evaluation starts from it, and so counts the tokenizer's mistakes too."""

    tokens: tuple[Annotated[str, Field(pattern=r"\S")], ...] = Field(min_length=1)
    predicates: tuple[RolePredicateRow, ...]
    text: str | None = None

    @model_validator(mode="after")
    def _spans_count_tokens(self) -> Self:
        ends = [found.end for found in self.predicates]
        ends += [own.end for found in self.predicates for own in found.arguments]
        if max(ends, default=0) > len(self.tokens):
            raise ValueError(
                f"a span ends at {max(ends)}, past the sentence's {len(self.tokens)} tokens. "
                "Spans count tokens, and not characters"
            )
        return self


class FrameRoleRow(JsonRow):
    role: Name
    description: str
    function: str = ""


class FrameRow(JsonRow):
    """An alias is a lemma with its part of speech, such as ["set_up", "v"]."""

    roleset: Name
    name: str = ""
    aliases: tuple[tuple[Name, str], ...] = ()
    roles: tuple[FrameRoleRow, ...] = ()


ROLE_SENTENCES = Kind(
    "roles",
    RoleSentenceRow,
    text=lambda row: row.text or " ".join(row.tokens),
    labels=lambda row: [own.role for found in row.predicates for own in found.arguments],
).declare()

FRAMES = Kind("frames", FrameRow, text=lambda row: f"{row.roleset} {row.name}").declare()
