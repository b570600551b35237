"""The reader `transformer`: its parameters, and training from a base or from another reader."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, ModelRef, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.params import TransformerParams
from syntagma.tasks.answering.dataset import QUESTIONS, QuestionedContext
from syntagma.tasks.answering.evaluation import READER_EVALUATOR
from syntagma.tasks.answering.examples import Example, examples_of, with_wrong_contexts
from syntagma.tasks.answering.transformer_reader import TransformerReader
from syntagma.tasks.answering.windows import LONGEST_ANSWER

_ALWAYS_ANSWERS = (
    "Training met no context without an answer, so the reader may answer too readily. Add "
    "questions with no answers, or more contexts and `params.wrong_contexts` above 0."
)
_LONG_ANSWERS = "Answers of more than {} words, of which only the start can be quoted: {:,}."


class ReaderParams(TransformerParams):
    start_from: Annotated[str | None, ModelRef(Task.READER)] = Field(
        "en-reader",
        description="The reader to train further, which must stand on the same `base`. With null, "
        "training starts from the base, and needs tens of thousands of questions.",
    )
    first_dataset: Annotated[str | None, DatasetRef((QUESTIONS,))] = Field(
        None, description="Questions to learn before the dataset's own, such as more general ones."
    )
    wrong_contexts: float = Field(
        0.25,
        ge=0,
        le=1,
        description="The share of questions that are also shown, as unanswerable, beside another "
        "row's context that shares their words and lacks their answer.",
    )
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The model that finds a context's sentences."
    )
    epochs: int | None = Field(
        3,
        ge=1,
        le=100,
        description="Passes over the training data. With null, from 2 for a large dataset to 20 "
        "for a small one.",
    )
    learning_rate: float = Field(4e-4, gt=0, le=0.1, description="The peak rate of AdamW.")
    head_learning_rate: float = Field(
        4e-4, gt=0, le=0.1, description="The peak rate for the layer that scores spans."
    )
    rank: int = Field(
        32,
        ge=1,
        le=128,
        description="The rank of the change to each of the base's matrices. It is raised to that "
        "of `start_from` if it is lower.",
    )


def _train(training: Training, params: ReaderParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.answering.objective import AnswerObjective, LearningHead

    base: Base = training.dependencies["base"]
    start: TransformerReader | None = training.dependencies.get("start_from")
    if start:
        params = params.model_copy(update={"rank": max(params.rank, _rank_on(base, start))})
    corpora = {"params.first_dataset": training.datasets.get("first_dataset")}
    corpora["dataset"] = training.train
    stages = [_examples(name, own.rows, training, params) for name, own in corpora.items() if own]

    body = adaptable_body(training, params)
    head = LearningHead(base.config.hidden_size)
    if start:
        body.resume_from(start.adapter)
        head.resume_from(start.head)
    objectives = [AnswerObjective(body, head, own, stage) for stage, own in enumerate(stages)]
    facts = fit(body, objectives, params, training)

    rows = [row for corpus in corpora.values() if corpus for row in corpus.rows]
    return Trained(
        Artifact({}, head.arrays()).with_part(ADAPTER, body.adapter()),
        {"questions": sum(len(row.questions) for row in rows), **facts},
        _warnings(rows, stages[-1]),
    )


def _rank_on(base: Base, reader: TransformerReader) -> int:
    """The rank of a reader's adapter, which fits no base but its own."""
    layers = [*base.config.linear_layers()]
    if base.config != reader.base.config or not all(
        np.array_equal(base.matrices[name].values, reader.base.matrices[name].values)
        for name in layers
    ):
        raise InvalidInputError(
            "params.start_from: that reader stands on another base. Give its base as "
            "`params.base`, or set `params.start_from` to null to start from the base alone."
        )
    return max(len(reader.adapter.factors(name)[1]) for name in layers)


def _examples(
    field: str, rows: Sequence[QuestionedContext], training: Training, params: ReaderParams
) -> list[Example]:
    base, tokenizer = training.dependencies["base"], training.dependencies["tokenizer"]
    size = min(params.window, base.config.positions)
    rows = with_wrong_contexts(rows, params.wrong_contexts, params.seed)
    examples = [*examples_of(rows, base.pieces, tokenizer, size)]
    if not any(example.answers for example in examples):
        raise InvalidInputError(
            f"{field}: no question has an answer that fits one window, so there is nothing to "
            "learn to quote."
        )
    return examples


def _warnings(rows: Sequence[QuestionedContext], examples: Sequence[Example]) -> tuple[str, ...]:
    warnings = [_ALWAYS_ANSWERS] if all(example.answers for example in examples) else []
    too_long = sum(
        len(row.context[span.start : span.end].split()) > LONGEST_ANSWER
        for row in rows
        for asked in row.questions
        for span in asked.answers
    )
    return (
        (*warnings, _LONG_ANSWERS.format(LONGEST_ANSWER, too_long)) if too_long else tuple(warnings)
    )


TRANSFORMER = Algorithm(
    task=Task.READER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to quote the answer to a question.",
    params=ReaderParams,
    train=_train,
    trains_on=(QUESTIONS,),
    needs_torch=True,
    load=TransformerReader,
    evaluator=READER_EVALUATOR,
)
