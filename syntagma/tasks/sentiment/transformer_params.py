"""The parameters of the `transformer_sentiment` algorithm."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import DatasetRef, ModelRef, Task
from syntagma.core.corpus import DatasetKind
from syntagma.neural.transformer.params import TransformerParams
from syntagma.tasks.sentiment.params import CorporaParams


class TransformerSentimentParams(TransformerParams, CorporaParams):
    aspects: Annotated[str | None, DatasetRef((DatasetKind.LABELLED,))] = Field(
        None,
        description="A dataset that teaches the option `aspects`. Its labels are like "
        "`battery=negative`, `screen=neutral` and `price=absent`, any number to a text.",
    )
    companion: Annotated[str | None, ModelRef(Task.CLASSIFIER)] = Field(
        None,
        description="A sentiment model, such as en-sentiment, whose polarity is added to the "
        "transformer's. It is weighed on the dev rows, so it should not have learnt from those.",
    )
