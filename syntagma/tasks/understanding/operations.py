"""What a user wants, and the details that they gave."""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.plain import shown
from syntagma.tasks.understanding.understander import FoundSlot, Occasion, Understander, Understood
from syntagma.tasks.understanding.utterances import OUT_OF_SCOPE
from syntagma.tasks.values.extractor import TimeDirection, ValueType
from syntagma.tasks.values.options import ReferenceOptions
from syntagma.text.offsets import Offsets, OffsetUnit, SpanOptions, TextSpan

_DECIMALS = 6


class UnderstandOptions(ReferenceOptions, SpanOptions):
    prefer: TimeDirection | None = Field(
        None,
        description="Whether a date such as `Friday` is the next or the last. By default, the "
        "sentence's tense decides.",
    )


class UtteranceSlot(TextSpan):
    """`value` is the resolved date or amount, or else what a synonym means, or else the text."""

    slot: str
    value: str
    score: float
    type: ValueType | None
    unit: str | None
    role: NotRequired[str]
    group: NotRequired[str]


class UnderstandResult(Result):
    """`scores` sum to 1, likeliest first. `intent` is null when the likeliest is `oos`."""

    intent: str | None
    score: float
    scores: dict[str, float]
    slots: list[UtteranceSlot]


def _understand(
    call: Call[Understander, UnderstandOptions], texts: Sequence[str]
) -> list[UnderstandResult]:
    options = call.options
    results = call.model.understand(
        texts, Occasion(options.reference, options.locale, options.prefer)
    )
    return [_result(*pair, options.offset_unit) for pair in zip(texts, results, strict=True)]


def _result(text: str, found: Understood, unit: OffsetUnit) -> UnderstandResult:
    scores = {**found.scores, OUT_OF_SCOPE: found.out_of_scope}
    ranked = {
        name: round(scores[name], _DECIMALS)
        for name in sorted(scores, key=lambda name: -scores[name])
    }
    offsets = Offsets(text, unit)
    return {
        "intent": found.intent,
        "score": ranked[found.intent or OUT_OF_SCOPE],
        "scores": ranked,
        "slots": [_slot(slot, offsets) for slot in found.slots],
        "warnings": [] if text.strip() else ["The text is blank, so it has no intent."],
    }


def _slot(found: FoundSlot, offsets: Offsets) -> UtteranceSlot:
    span = offsets.span(found.start, found.end)
    slot: UtteranceSlot = {
        "text": span["text"],
        "start": span["start"],
        "end": span["end"],
        "slot": found.name.slot,
        "value": found.value,
        "score": round(found.score, _DECIMALS),
        "type": found.resolved.type if found.resolved else None,
        "unit": found.resolved.unit if found.resolved else None,
    }
    if found.name.role:
        slot["role"] = found.name.role
    if found.name.group:
        slot["group"] = found.name.group
    return slot


def _plain(result: Mapping[str, Any]) -> str:
    slots = (f"{slot.get('role', slot['slot'])}={slot['value']}" for slot in result["slots"])
    return "\t".join([result["intent"] or OUT_OF_SCOPE, shown(result["score"]), *slots])


UNDERSTAND = Operation(
    name="understand",
    summary="Find each utterance's intent and slots, or say that it is out of scope.",
    tasks=(Task.UNDERSTANDING,),
    default_model=None,
    options=UnderstandOptions,
    result=UnderstandResult,
    example={
        "model": "bank",
        "texts": ["Send £40 to Priya tomorrow"],
        "reference_time": "2025-03-14",
    },
    plain=_plain,
    run=_understand,
)

OPERATIONS = (UNDERSTAND,)
