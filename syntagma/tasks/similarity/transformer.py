"""The encoder `transformer`: the mean of a pretrained base's states (Reimers and Gurevych 2019)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Task,
    Trained,
    Training,
)
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import Runner, load_runner
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.text.normalize import normalize
from syntagma.text.plain_models import has_plain_reading, reading_plainly


class TransformerEncoderParams(TransformerParams):
    learning_rate: float = Field(5e-4, gt=0, le=0.1, description="The peak rate of AdamW.")
    batch_pieces: int = Field(1024, ge=16, le=8192, description="Word pieces in a training step.")
    unlabelled: Annotated[str | None, DatasetRef()] = Field(
        None,
        description="Texts whose vectors should stay close to the teacher's, so that the encoder "
        "keeps what it knew about text unlike the pairs.",
    )
    teacher: Annotated[str | None, ModelRef(Task.BASE)] = Field(
        None, description="A base with the same tokenizer and width as `base`. With null, `base`."
    )
    pair_weight: float = Field(
        1, gt=0, le=100, description="How much the pairs count beside the unlabelled texts."
    )


class MeanEncoder(Encoder):
    def __init__(self, runner: Runner, *, reads_plainly: bool = False) -> None:
        self._runner, self.reads_plainly = runner, reads_plainly
        self.dimensions, self.seconds_per_word = runner.width, runner.seconds_per_word

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions), np.float32)
        for text, vector in zip(self.all_as_read(texts), vectors, strict=True):
            if text.strip():
                vector[:] = self._runner.mean(self._runner.pieces.read(normalize(text)))
        return unit_rows(vectors)

    def piece_states(self, texts: Iterable[str]) -> Iterator[tuple[Floats, Floats, Ints]]:
        """Of each plain text: its vector, and its pieces' states and offsets [pieces, 2]."""
        readings = [self._runner.pieces.read(text) for text in texts]
        for reading, windows in zip(readings, self._runner.run_each(readings), strict=True):
            states = np.concatenate(list(windows))
            yield unit_rows(states.mean(axis=0)[None])[0], states[reading.text], reading.offsets


def _load(artifact: Artifact, dependencies: Dependencies) -> Encoder:
    return MeanEncoder(
        load_runner(artifact, dependencies), reads_plainly=has_plain_reading(artifact)
    )


def _train(training: Training, params: TransformerEncoderParams) -> Trained:
    from syntagma.neural.transformer.training import Objective, adaptable_body, fit
    from syntagma.tasks.similarity.transformer_objectives import PairObjective, TeacherObjective

    body = adaptable_body(training, params)
    objectives: list[Objective] = [PairObjective(body, training.train.rows, params.pair_weight)]
    if "unlabelled" in training.datasets:
        texts, teacher = training.datasets["unlabelled"].texts(), _teacher(training)
        if teacher is not body.base and teacher.config == body.config:
            body.approach(teacher)
        objectives.append(TeacherObjective(body, teacher, texts, piece_weight=0.5))
    facts = fit(body, objectives, params, training)
    artifact = Artifact({}, {}).with_part(ADAPTER, body.adapter())
    return Trained(artifact, {"pairs": len(training.train.rows), **facts})


def _teacher(training: Training) -> Base:
    base: Base = training.dependencies["base"]
    teacher: Base = training.dependencies.get("teacher", base)
    same_width = teacher.config.hidden_size == base.config.hidden_size
    if not same_width or teacher.tokenizer_json != base.tokenizer_json:
        raise InvalidInputError(
            "params.teacher: its tokenizer or its width differs from the base's. Name a base that "
            "this one was trained from, or leave it out."
        )
    return teacher


TRANSFORMER = reading_plainly(
    Algorithm(
        task=Task.ENCODER,
        name="transformer",
        summary="Fine-tunes a pretrained transformer on scored pairs, or on pairs that all match.",
        params=TransformerEncoderParams,
        train=_train,
        trains_on=(DatasetKind.PAIRS,),
        needs_torch=True,
        load=_load,
        evaluator=ENCODER_EVALUATOR,
    )
)
