"""Trains one adapter on whole texts and on aspects, and mixes it with n-grams."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from syntagma.core.algorithm import Trained, Training, stage
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import adaptable_body, fit
from syntagma.tasks.classify.transformer_objective import LabelObjective
from syntagma.tasks.sentiment.aspects import (
    ASPECT_LABELS,
    AspectExample,
    aspect_examples,
    plain_text,
    read_aspect,
)
from syntagma.tasks.sentiment.examples import Examples, Source, gather
from syntagma.tasks.sentiment.product_training import ProductTrainer
from syntagma.tasks.sentiment.transformer_model import TransformerSentiment
from syntagma.tasks.sentiment.transformer_params import TransformerSentimentParams

_MOST_BUCKET_BITS = 20  # 2 MB of n-gram weights
_SMOOTHING = 0.03


def train(training: Training, params: TransformerSentimentParams) -> Trained:
    aspects = _aspects(training)
    further = [
        Source(name, training.datasets[f"ngram_corpora.{name}"].rows, params.ngram_weight)
        for name in params.ngram_corpora
    ]
    product = ProductTrainer(training, params, further=further, most_bucket_bits=_MOST_BUCKET_BITS)

    body = adaptable_body(training, params)
    examples = gather(product.sources, product.labels, balanced=params.balanced)
    heads = {"head": _text_objective(body, examples)}
    if aspects:
        heads["aspect_head"] = _aspect_objective(body, aspects)
    steps = replace(training, progress=stage(training.progress, 0.1, 1))
    facts = fit(body, list(heads.values()), params, steps)
    arrays = {
        key: array for name, head in heads.items() for key, array in head.export(name).items()
    }
    adapter = body.adapter()

    def opinions(artifact: Artifact, texts: Sequence[str]) -> Floats:
        whole = artifact.with_part(ADAPTER, adapter)
        return TransformerSentiment(whole, training.dependencies).opinions(texts)

    trained = product.finish(arrays, opinions)
    metrics = {**trained.metrics, "aspects": len(aspects), **facts}
    return Trained(trained.artifact.with_part(ADAPTER, adapter), metrics, trained.warnings)


def _aspects(training: Training) -> list[AspectExample]:
    if "aspects" not in training.datasets:
        return []
    aspects = list(aspect_examples(training.datasets["aspects"].rows))
    if not aspects:
        raise InvalidInputError("params.aspects: no row has a label, such as 'battery=negative'.")
    return aspects


def _text_objective(body: Body, examples: Examples) -> LabelObjective:
    return LabelObjective(
        body,
        [body.base.pieces.read(plain_text(text)) for text in examples.texts],
        np.eye(examples.rivals.shape[1])[examples.targets],
        rivals=examples.rivals,
        weights=examples.weights / examples.weights.mean(),
        smoothing=_SMOOTHING,
    )


def _aspect_objective(body: Body, aspects: Sequence[AspectExample]) -> LabelObjective:
    readings = [read_aspect(body.base.pieces, each.text, each.aspect) for each in aspects]
    targets = np.eye(len(ASPECT_LABELS))[[each.target for each in aspects]]
    return LabelObjective(body, readings, targets, smoothing=_SMOOTHING)
