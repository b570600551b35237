"""The parameters of every model that scores pairs of words on a base."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import ModelRef, Task
from syntagma.neural.transformer.params import TransformerParams


class PairParams(TransformerParams):
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that splits raw text into sentences and words."
    )
    frozen_layers: int = Field(
        0,
        ge=0,
        le=48,
        description="How many of the base's lowest layers stay as they are. Freezing some makes "
        "training faster and the model smaller.",
    )
