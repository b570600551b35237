"""The dates, amounts and contact details of each text, as values that a program can use."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NotRequired

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.tasks.values.extractor import TimeDirection, Value, ValueExtractor, ValueType
from syntagma.tasks.values.options import ReferenceOptions
from syntagma.tasks.values.value_rules import BUNDLED_VALUES
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan


class ValuesOptions(SpanOptions, ReferenceOptions):
    prefer: TimeDirection | None = Field(
        None,
        description="Where to look for a date such as `Friday` or `3 May`. By default, the tense "
        "of its sentence decides.",
    )
    types: list[ValueType] | None = Field(None, description="The types to report. Default: all.")


class ValueSpan(TextSpan):
    """`value` is TIMEX3 for dates, times, durations and sets, and a plain decimal for amounts."""

    type: ValueType
    value: str
    unit: str | None
    rule: str
    mod: NotRequired[str]
    quant: NotRequired[str]
    freq: NotRequired[str]
    timezone: NotRequired[str]
    first_day: NotRequired[str]
    last_day: NotRequired[str]
    offset: NotRequired[str]


class ValueRange(TextSpan):
    """Both ends are also listed in `values`."""

    type: ValueType
    low: str
    high: str
    unit: str | None


class ValuesResult(Result):
    values: list[ValueSpan]
    ranges: list[ValueRange]


def _span(value: Value, offsets: Offsets) -> ValueSpan:
    span: ValueSpan = {
        **offsets.span(value.start, value.end),  # type: ignore[typeddict-item]
        "type": value.type,
        "value": value.value,
        "unit": value.unit,
        "rule": value.rule,
    }
    for name in ("mod", "quant", "freq", "timezone", "first_day", "last_day", "offset"):
        if (detail := getattr(value, name)) is not None:
            span[name] = str(detail)
    return span


def _range(low: Value, high: Value, offsets: Offsets) -> ValueRange:
    span = offsets.span(low.start, high.end)
    return {**span, "type": low.type, "low": low.value, "high": high.value, "unit": high.unit}


def _values(call: Call[ValueExtractor, ValuesOptions], texts: Sequence[str]) -> list[ValuesResult]:
    options, results = call.options, list[ValuesResult]()
    reference, wanted = options.reference, set(options.types or ValueType)
    for text in texts:
        found, warnings = call.model.extract(text, reference, options.locale, options.prefer)
        found = [value for value in found if value.type in wanted]
        offsets = Offsets(text, options.offset_unit)
        values = [_span(value, offsets) for value in found]
        ranges = [_range(low, high, offsets) for low, high in pairwise(found) if low.opens_range]
        results.append({"values": values, "ranges": ranges, "warnings": warnings})
    return results


FIND_VALUES = Operation(
    name="values",
    summary="Find dates, times, amounts and contact details, and give each a standard value.",
    tasks=(Task.VALUE_EXTRACTOR,),
    default_model=BUNDLED_VALUES,
    options=ValuesOptions,
    result=ValuesResult,
    example={
        "texts": ["Please pay $1,250.50 by next Friday at 5pm."],
        "reference_time": "2025-03-12",
    },
    plain=lambda result: "\t".join(
        " ".join(filter(None, (own["type"], own["value"], own["unit"]))) for own in result["values"]
    ),
    run=_values,
)

OPERATIONS = (FIND_VALUES,)
