"""The parameters of the `multitask` algorithm."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import DatasetRef
from syntagma.core.corpus import DatasetKind
from syntagma.neural.transformer.params import ScheduleParams

_TAUGHT = DatasetRef((DatasetKind.LABELLED, DatasetKind.TAGGED, DatasetKind.TREEBANK))


class MultitaskParams(ScheduleParams):
    tasks: Annotated[dict[str, str], _TAUGHT] = Field(
        min_length=1,
        max_length=32,
        description="Labelled, tagged or treebank datasets to learn from: a name of your choice, "
        "and an id. Each gets a head of its own, so their labels need not agree.",
    )
    batch_pieces: int = Field(1536, ge=16, le=8192, description="Word pieces in a training step.")
    learning_rate: float = Field(1.5e-4, gt=0, le=0.1, description="The peak rate of AdamW.")
