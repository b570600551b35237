"""The classifier `transformer`: a pretrained base, fine-tuned and then calibrated."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.params import TransformerParams
from syntagma.numeric.probability import calibrate, probabilities, tune_thresholds
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.classify.features.examples import folds, label_set, label_targets
from syntagma.tasks.classify.transformer_model import AdaptedClassifier, ClassifierConfig
from syntagma.text.normalize import normalize
from syntagma.text.plain_models import reading_plainly

_FEWEST_TO_HOLD_OUT = 200  # rows in the dataset
_MOST_HELD_OUT = 400
_FEWEST_OF_A_LABEL = 10  # a label with fewer rows needs them all for training
_UNCALIBRATED = (
    "There were too few rows to hold any out, so scores and thresholds are not tuned. "
    "Give a `dev_dataset`."
)

Rows = Sequence[LabelledText]


class TransformerClassifierParams(TransformerParams):
    multi_label: bool | None = Field(
        None, description="Whether a text may have several labels or none. Null follows the data."
    )
    label_smoothing: float = Field(
        0.1, ge=0, le=0.5, description="The share of each target that goes to the other labels."
    )


def _train(training: Training, params: TransformerClassifierParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.classify.transformer_objective import LabelObjective

    rows = training.train.rows
    labels, multi_label = label_set(rows, params.multi_label)
    rows, held = (rows, training.dev.rows) if training.dev else _hold_out(rows, labels, params.seed)
    body = adaptable_body(training, params)
    readings = [body.base.pieces.read(normalize(row.text)) for row in rows]
    objective = LabelObjective(
        body,
        readings,
        label_targets(rows, labels),
        multi_label=multi_label,
        smoothing=params.label_smoothing,
    )
    metrics: dict[str, Any] = {"rows": len(rows), "labels": labels}
    metrics |= fit(body, [objective], params, training)

    config = ClassifierConfig(labels=labels, multi_label=multi_label)
    arrays, adapter = objective.export("head"), body.adapter()
    artifact = Artifact(config, arrays).with_part(ADAPTER, adapter)
    targets = label_targets(held, labels)
    usable = np.flatnonzero(multi_label | (targets.sum(axis=1) == 1))
    if not len(usable):
        return Trained(artifact, metrics, (_UNCALIBRATED,))
    training.progress(1, "calibrating")
    served = AdaptedClassifier(artifact, training.dependencies)
    logits = np.array([served.logits(held[row].text) for row in usable.tolist()])
    arrays = _calibrated(arrays, logits, targets[usable], multi_label)
    artifact = Artifact(config, arrays).with_part(ADAPTER, adapter)
    return Trained(artifact, metrics | {"held_out_rows": len(usable)})


def _hold_out(rows: Rows, labels: Sequence[str], seed: int) -> tuple[Rows, Rows]:
    """The rows to train on, and a few others to calibrate on."""
    texts, targets = [row.text for row in rows], label_targets(rows, labels)
    split = next(folds(texts, targets, seed), None)
    if split is None or len(rows) < _FEWEST_TO_HOLD_OUT:
        return rows, []
    is_rare: Array = np.any(targets[:, targets.sum(axis=0) < _FEWEST_OF_A_LABEL], axis=1)
    spare = np.random.default_rng(seed).permutation(split[1][~is_rare[split[1]]])
    held = {texts[row] for row in spare[: min(_MOST_HELD_OUT, len(rows) // 10)]}
    kept = [row for row in rows if row.text not in held]
    if not label_targets(kept, labels).any(axis=0).all():
        return rows, []
    return kept, [row for row in rows if row.text in held]


def _calibrated(
    arrays: dict[str, Array], logits: Floats, targets: Array, multi_label: bool
) -> dict[str, Array]:
    """Column 0 of the head weighs the pieces, and is left as it is."""
    slope, offsets = calibrate(logits, targets, np.ones(len(logits)), multi_label=multi_label)
    weight, bias = arrays["head.weight"].copy(), arrays["head.bias"].copy()
    weight[:, 1:] *= slope
    bias[1:] = slope * bias[1:] + offsets
    calibrated = {"head.weight": weight, "head.bias": bias}
    if multi_label:
        scores = probabilities(slope * logits + offsets, multi_label=True)
        calibrated["thresholds"] = tune_thresholds(scores, targets)
    return calibrated


TRANSFORMER = reading_plainly(
    Algorithm(
        task=Task.CLASSIFIER,
        name="transformer",
        summary="Fine-tunes a pretrained transformer: slow to train, and often the most accurate.",
        params=TransformerClassifierParams,
        train=_train,
        trains_on=(DatasetKind.LABELLED,),
        needs_torch=True,
        load=AdaptedClassifier,
        evaluator=CLASSIFIER_EVALUATOR,
    )
)
