"""The parameters of the `sentiment` algorithm."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from syntagma.core.algorithm import DatasetRef, ModelRef, Params, Task
from syntagma.core.corpus import DatasetKind

MAIN_CORPUS = "dataset"

_LABELLED = DatasetRef((DatasetKind.LABELLED,))


class CorporaParams(Params):
    """What both kinds of sentiment model share."""

    corpora: Annotated[dict[str, str], _LABELLED] = Field(
        default_factory=dict,
        max_length=32,
        description="Further labelled datasets to train on: a name of your choice, and an id.",
    )
    two_class_corpora: Annotated[dict[str, str], _LABELLED] = Field(
        default_factory=dict,
        max_length=32,
        description="As `corpora`, for datasets that say nothing about neutral: their texts teach "
        "only which of negative and positive is the likelier.",
    )
    weights: dict[str, Annotated[float, Field(ge=0.01, le=100)]] = Field(
        default_factory=dict,
        description=f"How much a corpus's rows count, by its name or `{MAIN_CORPUS}`. Default 1.",
    )
    balanced: bool = Field(
        False, description="Give each label of a corpus equal weight, which favours macro recall."
    )
    offsets: dict[str, Annotated[float, Field(ge=-10, le=10)]] = Field(
        default_factory=dict, description="Added to the logit of each label named, after training."
    )
    ignore_courtesy: bool = Field(
        False, description="Leave out English greetings, thanks and sign-offs around each text."
    )

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        names = [MAIN_CORPUS, *self.corpora, *self.two_class_corpora]
        if len(set(names)) < len(names):
            raise ValueError(f"each corpus needs a name of its own, other than {MAIN_CORPUS!r}")
        if unknown := self.weights.keys() - set(names):
            raise ValueError(f"`weights` names {min(unknown)!r}, which is not among {names}")
        return self


class SentimentParams(CorporaParams):
    encoder: Annotated[str, ModelRef(Task.ENCODER)] = Field(
        "en-encoder", description="The `static` encoder whose vectors the network starts from."
    )
    hide_names: bool = Field(
        True,
        description="Read words that are usually capitalised, such as names and nationalities, as "
        "unknown. Turn this off for German.",
    )
    vocabulary_size: int = Field(60_000, ge=100, le=200_000, description="The most words kept.")
    regularization: float = Field(
        0.1, ge=1e-3, le=1e3, description="The L2 penalty on the n-gram model."
    )
    epochs: int = Field(8, ge=1, le=100, description="The network's passes over the data.")
    learning_rate: float = Field(5e-3, gt=0, le=0.1, description="The peak rate of AdamW.")
    dropout: float = Field(0.25, ge=0, le=0.8, description="The share of units dropped.")
