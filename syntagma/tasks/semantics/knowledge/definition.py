"""The fields of a model's YAML file."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from syntagma.core.errors import InvalidInputError
from syntagma.core.requests import Items


class Chaining(StrEnum):
    FORWARD = "forward"
    BACKWARD = "backward"


def _as_list(value: Any) -> Any:
    """One item needs no brackets. YAML's `true` is a formula here, or a word."""
    items = value if isinstance(value, list) else [] if value is None else [value]
    return [str(item).lower() if isinstance(item, bool) else item for item in items]


Texts = Annotated[Items[str], BeforeValidator(_as_list)]


class _Fields(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, fields: Any) -> Any:
        if isinstance(fields, dict):
            return {name: value for name, value in fields.items() if value is not None}
        return fields


class Table(_Fields):
    rows: list[Any]  # mappings, or lists in the order of `columns`
    columns: Texts = []
    key: Texts = []  # the columns that say what a row is about; by default the first
    label: str | None = None  # the column that holds its name, if the key does not
    references: dict[str, str] = {}  # for a column that holds keys of a labelled table: that table
    text: Texts = []  # columns whose digits are not numbers
    words: dict[str, Texts] = {}  # for a column: the grammar's symbols that its values are words of


class Definition(_Fields):
    grammar: dict[str, Texts] = {}
    start: str | None = None
    facts: Texts = []
    tables: dict[str, Table] = {}
    individuals: Texts = []
    synonyms: dict[str, Texts] = {}
    rules: Texts = []
    chaining: Chaining = Chaining.FORWARD
    concepts: Texts = []


@contextmanager
def located(place: str) -> Iterator[None]:
    """Makes an error name the field, row or text that caused it."""
    try:
        yield
    except InvalidInputError as error:
        raise type(error)(f"{place}: {error.detail}", code=error.code) from None
