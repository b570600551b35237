"""Each predicate of a text, with its roleset and its arguments."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.tasks.roles.labeller import MIN_SCORE, Predicate, RoleLabeller
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan
from syntagma.text.segmentation import Segmentation
from syntagma.text.sentence_results import describe_sentences

_PART_WORDS = 2000


class RolesOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")
    min_score: float = Field(
        MIN_SCORE, ge=0, le=1, description="Leave out the arguments whose score is lower."
    )


class RoleArgument(TextSpan):
    """`description` says in plain words what the role means here, or is null if nothing does."""

    role: str
    description: str | None
    score: float


class RolePredicate(TextSpan):
    """`description` names the roleset's sense, and is null for a word that has no frame."""

    roleset: str
    description: str | None
    arguments: list[RoleArgument]


class RolesResult(Result):
    predicates: list[RolePredicate]


def _label(
    call: Call[RoleLabeller, RolesOptions], inputs: Sequence[str | list[str]]
) -> list[RolesResult]:
    model, options = call.model, call.options
    texts = model.segment(inputs, sentence_per_line=options.sentence_per_line)
    describe = partial(_describe, options.min_score)
    described = describe_sentences(texts, options.offset_unit, model.label, describe, _PART_WORDS)
    return [
        {"predicates": predicates, "warnings": list(text.warnings)}
        for text, predicates in zip(texts, described, strict=True)
    ]


def _describe(
    min_score: float, part: Segmentation, offsets: Offsets, sentences: list[list[Predicate]]
) -> Iterator[RolePredicate]:
    starts, ends = part.starts.tolist(), part.ends.tolist()
    for words, predicates in zip(part.sentences(), sentences, strict=True):
        for found in predicates:
            arguments = found.likely_arguments(min_score)
            runs = [(found.first, found.end), *((own.first, own.end) for own in arguments)]
            whole, *spans = (
                offsets.span(starts[words[first]], ends[words[end - 1]]) for first, end in runs
            )
            yield {
                **whole,
                "roleset": found.roleset,
                "description": found.description,
                "arguments": [
                    {**span, "role": own.role, "description": own.description, "score": own.score}
                    for span, own in zip(spans, arguments, strict=True)
                ],
            }


def _plain(result: Mapping[str, Any]) -> str:
    return "\t".join(
        " ".join([found["roleset"], *(f"[{a['role']} {a['text']}]" for a in found["arguments"])])
        for found in result["predicates"]
    )


ROLES = Operation(
    name="roles",
    summary="Find who did what to whom: each predicate, its PropBank roleset and its arguments.",
    tasks=(Task.ROLE_LABELLER,),
    default_model="en-roles",
    inputs=InputKind.TEXT_OR_WORDS,
    options=RolesOptions,
    result=RolesResult,
    example={"texts": ["Maria bought a bicycle on Friday."]},
    plain=_plain,
    run=_label,
)

OPERATIONS = (ROLES,)
