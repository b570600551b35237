"""The readings of a sentence, each with its formula and its value in the model's facts."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.work import checked
from syntagma.tasks.semantics.knowledge.answers import (
    MAX_INFERENCES,
    Inquiry,
    SemanticsInference,
    Value,
)
from syntagma.tasks.semantics.knowledge.definition import Chaining
from syntagma.tasks.semantics.logic.terms import Term
from syntagma.tasks.semantics.logic.writing import write_formula
from syntagma.tasks.semantics.parser import (
    MAX_READINGS,
    Failure,
    SemanticParser,
    meanings_of_formula,
)
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan

MAX_VALUES = 10_000


class SemanticsOptions(SpanOptions):
    formulas: bool = Field(
        False, description="The texts are formulas. They always are for a model without a grammar."
    )
    k: int | None = Field(
        None,
        ge=1,
        le=MAX_READINGS,
        description="The most readings to give: by default all of a grammar's, and one of a "
        "learnt parser's.",
    )
    chaining: Chaining | None = Field(
        None, description="How rules are applied, if not as the model's file says."
    )
    explain: bool = Field(False, description="Give the `inferences` behind each value.")


class SemanticsReading(TypedDict):
    """`value` is true or false, a number, or a list of individuals or of rows of them."""

    formula: str
    value: Value
    score: NotRequired[float]
    inferences: NotRequired[list[SemanticsInference]]


class SemanticsFailure(TextSpan):
    """Why a text has no reading. If parsing stopped at a word, what could have come there."""

    code: str  # no_reading, invalid_formula or work_limit
    reason: str
    expected: list[str]
    unknown_words: list[str]


class SemanticsResult(Result):
    readings: list[SemanticsReading]
    failure: SemanticsFailure | None


def _interpret(
    call: Call[SemanticParser, SemanticsOptions], texts: Sequence[str]
) -> list[SemanticsResult]:
    return [_result(call.model, call.options, text) for text in checked(texts)]


def _result(parser: SemanticParser, options: SemanticsOptions, text: str) -> SemanticsResult:
    # A limit that forward chaining meets here is no fault of the text, so it fails the request.
    inquiry = Inquiry(parser.knowledge, options.chaining)
    try:
        meanings = meanings_of_formula(text) if options.formulas else parser.parse(text)
        most = options.k or (MAX_READINGS if options.formulas else parser.default_readings)
        failure, warnings = meanings.failure, list(meanings.warnings)
        readings = [_reading(inquiry, each, options, warnings) for each in meanings.formulas[:most]]
    except InvalidInputError as error:
        failure, warnings = Failure(error.detail, 0, len(text), code=error.code), []
    if failure:
        described = _failure(failure, Offsets(text, options.offset_unit))
        return {"readings": [], "failure": described, "warnings": [*warnings, failure.reason]}
    for reading, score in zip(readings, meanings.scores or (), strict=False):
        reading["score"] = score
    return {"readings": readings, "failure": None, "warnings": list(dict.fromkeys(warnings))}


def _reading(
    inquiry: Inquiry, formula: Term, options: SemanticsOptions, warnings: list[str]
) -> SemanticsReading:
    value = inquiry.value(formula)
    if isinstance(value, list) and len(value) > MAX_VALUES:
        warnings.append(
            f"Of {len(value):,} values, the first {MAX_VALUES:,}, the limit, are given."
        )
        value = value[:MAX_VALUES]
    reading: SemanticsReading = {"formula": write_formula(formula), "value": value}
    warnings += inquiry.unknown_names(formula)
    if options.explain:
        inferences = inquiry.inferences()
        if len(inferences) > MAX_INFERENCES:
            warnings.append(f"Only the first {MAX_INFERENCES} inferences, the limit, are given.")
        reading["inferences"] = inferences[:MAX_INFERENCES]
    return reading


def _failure(failure: Failure, offsets: Offsets) -> SemanticsFailure:
    return {
        **offsets.span(failure.start, failure.end),
        "code": failure.code,
        "reason": failure.reason,
        "expected": list(failure.expected),
        "unknown_words": list(failure.unknown_words),
    }


def _plain(result: Mapping[str, Any]) -> str:
    return "\n".join(
        f"{json.dumps(reading['value'], ensure_ascii=False)}\t{reading['formula']}"
        for reading in result["readings"]
    )


SEMANTICS = Operation(
    name="semantics",
    summary="Give each reading of a sentence as a formula, with its value in the model's facts.",
    tasks=(Task.SEMANTIC_PARSER,),
    default_model=None,
    options=SemanticsOptions,
    result=SemanticsResult,
    example={"model": "shop", "texts": ["Which products cost less than 30?"]},
    plain=_plain,
    run=_interpret,
)

OPERATIONS = (SEMANTICS,)
