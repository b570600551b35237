"""The row of the catalog that trains an event extractor on a pretrained base."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, ModelRef, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.pairs.params import PairParams
from syntagma.neural.pairs.scorer import PAIRS
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.tasks.events.annotations import Order
from syntagma.tasks.events.evaluation import EVENT_EVALUATOR
from syntagma.tasks.events.extractor import segment_texts
from syntagma.tasks.events.model import TransformerEventExtractor
from syntagma.tasks.events.passages import passages_of
from syntagma.tasks.events.rows import EVENT_TEXTS


class EventExtractorParams(PairParams):
    values: Annotated[str, ModelRef(Task.VALUE_EXTRACTOR)] = Field(
        "en-values", description="The model that finds and resolves the times."
    )
    event_bias: float = Field(
        0,
        ge=-10,
        le=10,
        description="Added to each word's score as an event, to trade precision for recall.",
    )
    order_bias: float = Field(
        0,
        ge=-10,
        le=10,
        description="Added to the scores of both orders of a pair, so that fewer are left out.",
    )


def _train(training: Training, params: EventExtractorParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.events.objective import EventObjective

    rows, needs = training.train.rows, training.dependencies
    texts = segment_texts(needs["tokenizer"], [row.text for row in rows])
    passages = [
        own
        for row, text in zip(rows, texts, strict=True)
        for own in passages_of(row, text, needs["values"])
    ]
    if not any(own.traits for own in passages):
        raise InvalidInputError("dataset: no row has an event, so there is nothing to learn.")
    body = adaptable_body(training, params)
    body.freeze(params.frozen_layers)
    objective = EventObjective(body, passages)
    facts = fit(body, [objective], params, training)

    # A pair is scored from both of its events, so each gets half.
    objective.pairs.output.bias.detach()[Order.VAGUE] -= params.order_bias / 2
    arrays = objective.export()
    arrays["event.bias"] += params.event_bias
    artifact = Artifact({}, arrays).with_part(PAIRS, objective.pairs.artifact())
    counts = {"events": sum(len(row.events) for row in rows), "passages": len(passages)}
    return Trained(artifact.with_part(ADAPTER, body.adapter()), counts | facts)


TRANSFORMER = Algorithm(
    task=Task.EVENT_EXTRACTOR,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to find events, their times and their order.",
    params=EventExtractorParams,
    train=_train,
    trains_on=(EVENT_TEXTS,),
    needs_torch=True,
    load=TransformerEventExtractor,
    evaluator=EVENT_EVALUATOR,
)
