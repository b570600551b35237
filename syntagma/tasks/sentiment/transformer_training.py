"""Trains one adapter on whole texts and on aspects, and calibrates it."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from syntagma.core.algorithm import Trained, Training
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
from syntagma.tasks.sentiment.companion import Companion
from syntagma.tasks.sentiment.examples import (
    Examples,
    find_labels,
    gather,
    label_offsets,
    split_sources,
)
from syntagma.tasks.sentiment.mixture import fit_factors
from syntagma.tasks.sentiment.sharpness import fit_sharpening
from syntagma.tasks.sentiment.transformer_model import (
    TransformerSentiment,
    TransformerSentimentConfig,
)
from syntagma.tasks.sentiment.transformer_params import TransformerSentimentParams

_SMOOTHING = 0.03
_UNCALIBRATED = (
    "There were too few rows to hold any out, so scores are not calibrated. Give a `dev_dataset`."
)


def train(training: Training, params: TransformerSentimentParams) -> Trained:
    aspects = _aspects(training)
    sources, dev_source = split_sources(training, params)
    labels = find_labels(sources)
    offsets = label_offsets(params.offsets, labels)
    collect = partial(gather, labels=labels, ignore_courtesy=params.ignore_courtesy)
    examples = collect(sources, balanced=params.balanced)
    dev = collect([dev_source], balanced=False)  # scores are calibrated for texts as they come
    Companion(training.dependencies.get("companion"), labels)  # refuse a wrong one before training

    body = adaptable_body(training, params)
    heads = {"head": _text_objective(body, examples)}
    if aspects:
        heads["aspect_head"] = _aspect_objective(body, aspects)
    facts = fit(body, list(heads.values()), params, training)
    adapter = body.adapter()
    arrays = {
        key: array for name, head in heads.items() for key, array in head.export(name).items()
    }

    def artifact(**calibration: Floats) -> Artifact:
        config = TransformerSentimentConfig(labels=labels, ignore_courtesy=params.ignore_courtesy)
        own = {**arrays, **calibration, "offsets": offsets}
        return Artifact(config, own).with_part(ADAPTER, adapter)

    factors = np.tile([1.0, 0.5], 2)
    sharpening: Floats = np.zeros(body.config.hidden_size + 1)
    if dev.texts:
        training.progress(1, "calibrating")
        served = TransformerSentiment(artifact(factors=factors), training.dependencies)
        opinions, styles = map(np.array, zip(*map(cache(served.assess), dev.texts), strict=True))
        factors = fit_factors(opinions, dev)
        sharpening = fit_sharpening(opinions @ factors + offsets, styles, dev.targets)
    metrics = {
        "rows": {source.name: len(source.rows) for source in sources},
        "calibration_rows": len(dev.texts),
        "aspects": len(aspects),
        "factors": factors.round(3).tolist(),
    }
    calibrated = artifact(factors=factors, sharpening=sharpening)
    return Trained(calibrated, metrics | facts, () if dev.texts else (_UNCALIBRATED,))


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
