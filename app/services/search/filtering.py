"""The `filter` of a request."""

from typing import Annotated, Self

from pydantic import Field, StrictBool, StrictFloat, StrictInt, StrictStr, model_validator

from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Options
from syntagma.tasks.search.filters import Condition, Operator

_Scalar = StrictStr | StrictBool | StrictInt | StrictFloat | None


class FilterCondition(Options):
    field: str = Field(description="A metadata field. Dots reach into nested objects.")
    op: Operator
    value: _Scalar | Annotated[list[_Scalar], Field(max_length=10_000)] = Field(
        description="A list for `in`; a number or a string for `gt`, `gte`, `lt` and `lte`."
    )

    def condition(self) -> Condition:
        return Condition(self.field, self.op, self.value)

    @model_validator(mode="after")
    def _is_meaningful(self) -> Self:
        try:
            self.condition().bounds()
        except InvalidInputError as error:
            raise ValueError(error.detail) from None
        return self


class Filtered(Options):
    filter: list[FilterCondition] | None = Field(
        None, max_length=100, description="Conditions on metadata that must all hold."
    )

    def conditions(self) -> list[Condition]:
        return [given.condition() for given in self.filter or ()]
