"""The dataset kind `relations`: texts with their facts, or with one labelled pair of spans."""

import re
from collections.abc import Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import Field, StringConstraints, model_validator

from syntagma.core.errors import InvalidInputError
from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans

MAX_TYPES = 256
NO_RELATION = "Other"

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]

_NO_RELATION_NAMES = frozenset({"other", "none", "no_relation", "no relation", "na", "n/a"})
_DIRECTED = re.compile(r"(.+)\((e1, ?e2|e2, ?e1)\)", re.DOTALL)


class Directed(NamedTuple):
    """A relation between two spans. It runs `forward` if the first of them is its subject."""

    type: str
    forward: bool

    def flipped(self) -> "Directed":
        return Directed(self.type, not self.forward)


def read_label(label: str) -> Directed | None:
    """SemEval's `Type(e2,e1)`, or a bare `Type`, whose subject is e1. None is no relation."""
    if label.lower() in _NO_RELATION_NAMES:
        return None
    if found := _DIRECTED.fullmatch(label):
        return Directed(found[1], found[2].startswith("e1"))
    return Directed(label, True)


def write_label(relation: Directed | None) -> str:
    if relation is None:
        return NO_RELATION
    return f"{relation.type}({'e1,e2' if relation.forward else 'e2,e1'})"


class FactRow(JsonRow):
    type: Name
    subject: SpanRow
    object: SpanRow


class RelationMentionRow(SpanRow):
    """`ignored` says that nobody has judged which facts this mention takes part in."""

    label: Name
    ignored: bool = False


class RelationRow(JsonRow):
    text: str
    facts: tuple[FactRow, ...] | None = Field(None, max_length=10_000)
    annotated_for: tuple[Name, ...] | None = None  # the types for which `facts` is complete
    mentions: tuple[RelationMentionRow, ...] = Field((), max_length=10_000)
    e1: SpanRow | None = None
    e2: SpanRow | None = None
    label: Name | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        given = sum(part is not None for part in (self.e1, self.e2, self.label))
        if given != (3 if self.facts is None else 0):
            raise ValueError(
                "give either `facts`, which may be an empty list, or all of `e1`, `e2` and `label`"
            )
        pairs = [(fact.subject, fact.object) for fact in self.facts or ()]
        if self.e1 and self.e2:
            pairs.append((self.e1, self.e2))
        spans = [*self.mentions, *(span for pair in pairs for span in pair)]
        check_spans(self.text, spans)
        if any(self.text[span.start : span.end].isspace() for span in spans):
            raise ValueError("a span holds nothing but white space")
        return self

    def pair(self) -> tuple[SpanRow, SpanRow, Directed | None]:
        if not (self.e1 and self.e2 and self.label):
            raise TypeError("The row has facts, and no labelled pair.")
        return self.e1, self.e2, read_label(self.label)

    def is_complete_for(self, type_name: str) -> bool:
        return self.annotated_for is None or type_name in self.annotated_for


def holds_pairs(rows: Sequence[RelationRow]) -> bool:
    """Whether the rows are labelled pairs, and not texts with facts."""
    pairs = sum(row.facts is None for row in rows)
    if 0 < pairs < len(rows):
        raise InvalidInputError(
            f"dataset: {pairs:,} rows have `e1`, `e2` and `label`, and {len(rows) - pairs:,} have "
            "`facts`. Put the two sorts of row in separate datasets."
        )
    return bool(pairs)


def check_types(types: Sequence[str]) -> None:
    if not types:
        raise InvalidInputError("dataset: no row has a relation to learn from. Add some that do.")
    if len(types) > MAX_TYPES:
        raise InvalidInputError(
            f"dataset: it has {len(types):,} types of relation, and a model takes {MAX_TYPES}."
        )


RELATIONS = Kind(
    "relations",
    RelationRow,
    text=lambda row: row.text,
    labels=lambda row: [row.label] if row.label else [fact.type for fact in row.facts or ()],
).declare()
