"""The `filter` of a request."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    WrapValidator,
    field_validator,
    model_validator,
)

from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Options
from syntagma.tasks.search.filters import Condition, Filter, Group, Operator

MAX_CONDITIONS = 100
MAX_GROUPS = 100
MAX_GROUP_DEPTH = 8

_Scalar = StrictStr | StrictBool | StrictInt | StrictFloat | None
_GROUPS = ("any", "all", "not")


class FilterCondition(Options):
    field: str = Field(description="A metadata field. Dots reach into nested objects.")
    op: Operator
    value: _Scalar | Annotated[list[_Scalar], Field(max_length=10_000)] = Field(
        None,
        description="A list for `in`; a number or a string for `gt`, `gte`, `lt` and `lte`. "
        "Only `exists` needs none.",
    )

    def condition(self) -> Condition:
        return Condition(self.field, self.op, self.value)

    @model_validator(mode="after")
    def _is_meaningful(self) -> Self:
        if "value" not in self.model_fields_set and self.op is not Operator.EXISTS:
            raise ValueError(f"`{self.op}` needs a `value`")
        try:
            self.condition().bounds()
        except InvalidInputError as error:
            raise ValueError(error.detail) from None
        return self


class FilterGroup(Options):
    """Has exactly one of its three fields."""

    any: "list[FilterItem] | None" = Field(None, description="At least one must hold.")
    all: "list[FilterItem] | None" = Field(None, description="Each must hold.")
    negated: "FilterItem | None" = Field(None, alias="not", description="It must not hold.")

    def condition(self) -> Group:
        if self.negated is not None:
            return Group("not", [self.negated.condition()])
        members = [member.condition() for member in self.any or self.all or ()]
        return Group("all" if self.any is None else "any", members)

    @field_validator("negated", mode="before")
    @classmethod
    def _read_list_as_all(cls, given: Any) -> Any:
        return {"all": given} if isinstance(given, list) else given

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        if [self.any, self.all, self.negated].count(None) != 2:
            raise ValueError("a group has exactly one of `any`, `all` and `not`")
        return self


def _shape(given: Any) -> str:
    is_group = isinstance(given, dict) and not given.keys().isdisjoint(_GROUPS)
    return "group" if is_group or isinstance(given, FilterGroup) else "condition"


def _read_item(given: Any, _: object) -> FilterCondition | FilterGroup:
    """Chooses the class by the fields, so that an error describes only the one that was meant."""
    return (FilterGroup if _shape(given) == "group" else FilterCondition).model_validate(given)


# The released shape comes last: the check of the API's document compares only the last object.
FilterItem = Annotated[FilterGroup | FilterCondition, WrapValidator(_read_item)]
FilterGroup.model_rebuild()


class Filtered(Options):
    filter: list[FilterItem] | None = Field(
        None, max_length=100, description="Conditions on metadata, or groups, that must all hold."
    )

    def conditions(self) -> list[Filter]:
        return [given.condition() for given in self.filter or ()]

    @field_validator("filter", mode="before")
    @classmethod
    def _is_bounded(cls, given: Any) -> Any:
        """Checked before the items are, so that a huge filter is refused at once."""
        given = [given] if isinstance(given, dict) else given
        left = {"condition": MAX_CONDITIONS, "group": MAX_GROUPS}
        for item in _items(given, 0) if given is not None else ():
            left[_shape(item)] -= 1
            if min(left.values()) < 0:
                raise ValueError(
                    f"may have {MAX_CONDITIONS} conditions and {MAX_GROUPS} groups in all; "
                    "use `in` for many values of one field"
                )
        return given


def _items(given: Any, depth: int) -> Iterator[Any]:
    if depth > MAX_GROUP_DEPTH:
        raise ValueError(f"has groups nested more than {MAX_GROUP_DEPTH} deep; flatten them")
    for item in given if isinstance(given, list) else [given]:
        yield item
        for kind in _GROUPS if isinstance(item, dict) else ():
            if item.get(kind) is not None:
                yield from _items(item[kind], depth + 1)
