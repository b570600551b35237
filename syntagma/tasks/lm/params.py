"""The training parameters of each language-model algorithm."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from syntagma.core.algorithm import DatasetRef, ModelRef, Params, Task
from syntagma.tasks.lm.model import MAX_ORDER
from syntagma.tasks.lm.preprocessing import Splitting

MAX_MIXED = 16


class NgramParams(Params):
    order: int = Field(3, ge=1, le=MAX_ORDER, description="The length of the longest n-gram.")
    unit: Literal["word", "character"] = Field("word", description="What a token is.")
    pretokenized: bool = Field(
        False, description="Each row is one sentence, with white space between its words."
    )
    tokenizer: Annotated[str | None, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer",
        description="Finds words and sentences. Unused for pretokenized text and for characters.",
    )
    lowercase: bool = Field(False, description="Fold case, in training and in scoring.")
    min_word_count: int = Field(
        1, ge=1, lt=2**31, description="A word that is rarer than this becomes `<unk>`."
    )
    max_vocabulary: int | None = Field(
        None, ge=1, lt=2**31, description="Words beyond this many most frequent become `<unk>`."
    )
    closed_vocabulary: bool = Field(
        False, description="Set no probability aside for words that training never saw."
    )
    min_counts: list[Annotated[int, Field(ge=1, lt=2**31)]] = Field(
        [],
        max_length=MAX_ORDER - 1,
        description="The count that an n-gram needs to be kept: for bigrams, for trigrams and "
        "so on. The last serves all higher orders.",
    )
    quantize_bits: int | None = Field(
        None, ge=2, le=8, description="Round the weights above unigrams to this many bits."
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_unused_tokenizer(cls, given: Any) -> Any:
        if isinstance(given, dict) and (
            given.get("pretokenized") is True or given.get("unit") == "character"
        ):
            return {**given, "tokenizer": None}
        return given

    @model_validator(mode="after")
    def _has_one_way_to_split(self) -> Self:
        if self.pretokenized and self.unit == "character":
            raise ValueError("`pretokenized` is for words; leave it out of a character model")
        if self.splitting is Splitting.TOKENIZER and self.tokenizer is None:
            raise ValueError("name a `tokenizer`, or set `pretokenized`")
        return self

    @model_validator(mode="after")
    def _has_rising_cut_offs(self) -> Self:
        if self.min_counts != sorted(self.min_counts):
            raise ValueError("`min_counts` may not fall: an n-gram needs the shorter ones in it")
        return self

    @property
    def splitting(self) -> Splitting:
        if self.unit == "character":
            return Splitting.CHARACTERS
        return Splitting.WHITESPACE if self.pretokenized else Splitting.TOKENIZER


class PrunableParams(NgramParams):
    prune_threshold: float = Field(
        0,
        ge=0,
        le=1,
        description="Drop each n-gram whose loss would move the model by less than this relative "
        "entropy, in nats. 1e-8 is mild and 1e-6 harsh.",
    )
    max_ngrams: int | None = Field(
        None, ge=1, lt=2**31, description="Prune by relative entropy to this many n-grams in all."
    )


class AddKParams(NgramParams):
    k: float = Field(1, ge=1e-9, le=1000, description="Added to every count; 1 is Laplace's rule.")


class InterpolationParams(PrunableParams):
    weights: list[Annotated[float, Field(ge=0, le=1)]] | None = Field(
        None,
        max_length=MAX_ORDER,
        description="For each order from unigrams up, its weight against all below it. By default "
        "they are fitted to `dev_dataset`, or else to every tenth training sentence.",
    )

    @model_validator(mode="after")
    def _has_a_weight_for_each_order(self) -> Self:
        if self.weights is not None and len(self.weights) != self.order:
            raise ValueError(f"`weights` needs one value for each of the {self.order} orders")
        return self


class KatzParams(PrunableParams):
    max_discounted_count: int = Field(
        5, ge=2, le=20, description="Higher counts are trusted as they are."
    )


class DiscountParams(PrunableParams):
    discount: float | None = Field(
        None, gt=0, le=1, description="Taken from every count. By default estimated for each order."
    )


class KneserNeyParams(PrunableParams):
    mixture: Annotated[dict[str, str], DatasetRef()] = Field(
        {},
        max_length=MAX_MIXED,
        description="Further datasets, by names of your choice. Each is smoothed apart, and the "
        "results are mixed into one model.",
    )
    mixture_weights: dict[str, Annotated[float, Field(ge=1e-3, le=1e3)]] = Field(
        {}, description="The weight of each of those, where `dataset` has 1. By default also 1."
    )

    @model_validator(mode="after")
    def _weighs_only_what_is_mixed(self) -> Self:
        if strays := sorted(self.mixture_weights.keys() - self.mixture.keys()):
            raise ValueError(f"`mixture_weights` names {strays[0]!r}, which is not in `mixture`")
        return self


class StupidBackoffParams(NgramParams):
    factor: float = Field(0.4, gt=0, le=1, description="Multiplies the score at each back-off.")
