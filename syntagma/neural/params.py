"""The parameters that every network built on the word encoder shares."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import ModelRef, Params, Task


class NetworkParams(Params):
    encoder: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        "en-encoder",
        description="The source of pretrained subword vectors, or null to train without them.",
    )
    layers: int = Field(2, ge=1, le=4, description="Bidirectional LSTM layers.")
    hidden_size: int = Field(
        190,
        ge=8,
        le=512,
        description="LSTM units in each direction. Two less than a multiple of 16 serves fastest.",
    )
    dropout: float = Field(0.33, ge=0, le=0.8, description="The share of units dropped.")
    epochs: int = Field(60, ge=1, le=1000, description="Passes over the training data.")
    batch_words: int = Field(1000, ge=16, le=20_000, description="Words in a training step.")
    learning_rate: float = Field(4e-3, gt=0, le=0.1, description="The peak rate of AdamW.")
