"""The parameters that every model trained on a base shares."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import ModelRef, Params, Task


class ScheduleParams(Params):
    base: Annotated[str, ModelRef(Task.BASE)] = Field(
        "en-transformer", description="The pretrained transformer to start from."
    )
    epochs: int | None = Field(
        None,
        ge=1,
        le=100,
        description="Passes over the training data. With null, from 2 for a large dataset to 20 "
        "for a small one.",
    )
    max_steps: int | None = Field(
        None, ge=1, description="Stop after this many steps, even within an epoch."
    )
    batch_pieces: int = Field(512, ge=16, le=8192, description="Word pieces in a training step.")
    learning_rate: float = Field(1e-3, gt=0, le=0.1, description="The peak rate of AdamW.")
    head_learning_rate: float = Field(
        2e-3, gt=0, le=0.1, description="The peak rate for the new layers on top of the base."
    )
    window: int = Field(
        256,
        ge=32,
        le=512,
        description="The word pieces read at once. A longer text is read in overlapping windows.",
    )


class TransformerParams(ScheduleParams):
    rank: int = Field(
        16,
        ge=1,
        le=128,
        description="The rank of the change to each of the base's matrices. A higher rank can "
        "learn more, and makes a larger model.",
    )
