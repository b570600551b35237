"""An operation's whole request: its model, inputs and options. HTTP and the library share it."""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import AfterValidator, Field, create_model, model_validator

from syntagma.core.operation import AnyOperation, InputKind
from syntagma.core.records import Records
from syntagma.core.validation import Request as Request

_Item = TypeVar("_Item")

Items = Annotated[list[_Item], Field(fail_fast=True)]
"""A list in a request. A million faulty items would otherwise be a million errors in memory."""

SHORTHAND = {"shorthand": True}
"""The validation context of the library and the command line, which no JSON schema binds."""


class Batch(Request):
    model: str | None = Field(
        None, description="`name@3`, `name@alias`, or `name`, which means `name@default`."
    )

    def inputs(self) -> Sequence[Any]:
        raise NotImplementedError

    def input_field(self) -> str:
        return "texts"


class TextBatch(Batch):
    texts: Items[str]

    def inputs(self) -> Sequence[str]:
        return self.texts


def _refuse_blank(word: str) -> str:
    if not word.strip():
        raise ValueError("is blank, and a word needs at least one visible character")
    return word


class TextOrWordsBatch(Batch):
    texts: Items[str] | None = None
    sentences: Items[Items[Annotated[str, AfterValidator(_refuse_blank)]]] | None = Field(
        None,
        description="Sentences that are already split into words, instead of `texts`. "
        "Offsets then index the words joined by single spaces.",
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        if (self.texts is None) == (self.sentences is None):
            raise ValueError("give exactly one of `texts` and `sentences`")
        return self

    def inputs(self) -> Sequence[str | list[str]]:
        return self.texts or self.sentences or []

    def input_field(self) -> str:
        return "texts" if self.sentences is None else "sentences"


class _RecordBatch(Batch):
    records: ClassVar[Records]

    def inputs(self) -> Sequence[Any]:
        return [self.records.type(**vars(item)) for item in getattr(self, self.records.field)]

    def input_field(self) -> str:
        return self.records.field


@cache
def record_batch(records: Records) -> type[Batch]:
    fields: dict[str, Any] = {records.field: (Items[records.schema], ...)}  # type: ignore[name-defined]
    batch = create_model("RecordBatch", __base__=_RecordBatch, **fields)
    batch.records = records
    return batch


@cache
def request_schema(operation: AnyOperation) -> type[Batch]:
    texts = TextOrWordsBatch if operation.inputs is InputKind.TEXT_OR_WORDS else TextBatch
    return create_model(
        f"{operation.title}Request",
        __base__=(
            record_batch(operation.records) if operation.records else texts,
            operation.options,
        ),
        __cls_kwargs__={"json_schema_extra": {"examples": [dict(operation.example)]}},
    )
