"""Self-training: label the target text with the model, and learn from the surest labels."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Trained, Training, stage
from syntagma.core.corpus import LabelledText
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.adaptation.params import AdaptationParams
from syntagma.tasks.classify.classifier import Classifier
from syntagma.tasks.classify.linear.logistic import train_logistic
from syntagma.tasks.classify.linear.model import LinearClassifier, linear_algorithm
from syntagma.text.plain_models import reading_plainly


class SelfTrainingParams(AdaptationParams):
    rounds: int = Field(3, ge=1, le=20, description="How many times to label and retrain.")
    share: float = Field(
        0.8, gt=0, le=1, description="How much of the target text the last round learns from."
    )


def _train(training: Training, params: SelfTrainingParams) -> Trained:
    target = training.datasets["target"].texts()
    guessed: list[LabelledText] = []
    for done in range(params.rounds + 1):
        progress = stage(
            training.progress, done / (params.rounds + 1), (done + 1) / (params.rounds + 1)
        )
        trained = train_logistic(replace(training, progress=progress), params.logistic(), guessed)
        if done < params.rounds:
            share = params.share * (done + 1) / params.rounds
            guessed = _surest(LinearClassifier(trained.artifact, {}), target, share)
    return replace(trained, metrics={**trained.metrics, "target_rows_used": len(guessed)})


def _surest(model: Classifier, texts: list[str], share: float) -> list[LabelledText]:
    """The same share of each label's texts, so that the easiest label does not take over."""
    scores = model.scores(texts)
    best, rows = scores.argmax(axis=1), []
    for number, label in enumerate(model.labels):
        own = np.flatnonzero(best == number)
        surest = own[largest(scores[own, number], round(share * len(own)))]
        rows += [LabelledText(texts[row], (label,)) for row in surest]
    return rows


SELF_TRAINING = reading_plainly(
    linear_algorithm(
        name="self_training",
        summary="Logistic regression that also learns from its own labels for a target domain.",
        params=SelfTrainingParams,
        train=_train,
    )
)
