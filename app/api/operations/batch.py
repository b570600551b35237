"""The request and reply that all operations share."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from app.api.http.schemas import Items, Reply, Request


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


class TextPair(Request):
    a: str
    b: str


class PairBatch(Batch):
    pairs: Items[TextPair]

    def inputs(self) -> Sequence[tuple[str, str]]:
        return [(pair.a, pair.b) for pair in self.pairs]

    def input_field(self) -> str:
        return "pairs"


class BatchReply(Reply):
    """Subclasses add `results`: one for each input, in order."""

    model: str = Field(description="The exact version that answered, such as `en-parser@1`.")
