"""The `values` kind of dataset: texts, each with all the values that it holds."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans
from syntagma.tasks.values.extractor import (
    DEFAULT_LOCALE,
    TIME_TYPES,
    Value,
    ValueExtractor,
    ValueType,
)
from syntagma.tasks.values.options import LocaleTag, ReferenceTime, parse_reference


def _lower(given: object) -> object:
    return given.lower() if isinstance(given, str) else given


class LabelledValue(SpanRow):
    type: Annotated[ValueType, BeforeValidator(_lower)]
    value: str
    unit: str | None = None


class ValuesRow(JsonRow):
    """`times` and `dct` are TimeML's names. A row with `times` says nothing about other types."""

    text: str
    values: tuple[LabelledValue, ...] | None = None
    times: tuple[LabelledValue, ...] | None = None
    reference_time: ReferenceTime | None = None
    dct: ReferenceTime | None = None
    locale: LocaleTag = DEFAULT_LOCALE

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.values is None and self.times is None:
            raise ValueError("give `values`, or `times` if only times are labelled. It may be []")
        check_spans(self.text, self.labelled)
        return self

    @property
    def labelled(self) -> list[LabelledValue]:
        return sorted((*(self.values or ()), *(self.times or ())), key=lambda own: own.start)

    def found_by(self, model: ValueExtractor) -> list[Value]:
        """The model's values, of the types that this row is labelled for."""
        found = model.find(self.text, parse_reference(self.reference_time or self.dct), self.locale)
        return [own for own in found if self.values is not None or own.type in TIME_TYPES]


VALUES = Kind(
    "values",
    ValuesRow,
    text=lambda row: row.text,
    labels=lambda row: [str(own.type) for own in row.labelled],
).declare()
