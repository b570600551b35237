"""The parameters of the `transformer_sentiment` algorithm."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from syntagma.core.algorithm import DatasetRef
from syntagma.core.corpus import DatasetKind
from syntagma.neural.transformer.params import TransformerParams
from syntagma.tasks.sentiment.params import MAIN_CORPUS, ProductParams

_LABELLED = DatasetRef((DatasetKind.LABELLED,))


class TransformerSentimentParams(TransformerParams, ProductParams):
    aspects: Annotated[str | None, _LABELLED] = Field(
        None,
        description="A dataset that teaches the option `aspects`. Its labels are like "
        "`battery=negative`, `screen=neutral` and `price=absent`, any number to a text.",
    )
    ngram_corpora: Annotated[dict[str, str], _LABELLED] = Field(
        default_factory=dict,
        max_length=32,
        description="As `corpora`, for datasets that would take the transformer too long: only "
        "the n-grams learn from them.",
    )
    ngram_weight: float = Field(
        1, ge=0.01, le=100, description="How much each row of `ngram_corpora` counts."
    )

    @model_validator(mode="after")
    def _ngram_names_are_new(self) -> Self:
        if self.ngram_corpora.keys() & {MAIN_CORPUS, *self.corpora, *self.two_class_corpora}:
            raise ValueError("each of `ngram_corpora` needs a name that no other corpus has")
        return self
