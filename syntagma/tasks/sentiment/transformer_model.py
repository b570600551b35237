"""Sentiment on a pretrained base, to which another classifier may add its polarity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.runner import load_runner
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.classifier import Evidence
from syntagma.tasks.classify.transformer_model import LabelHead, WindowedClassifier
from syntagma.tasks.sentiment.aspects import (
    ABSENT,
    ASPECT_LABELS,
    AspectJudge,
    AspectOpinion,
    focus_on,
    names_aspect,
    plain_text,
    read_aspect,
)
from syntagma.tasks.sentiment.companion import Companion
from syntagma.tasks.sentiment.message import MessageClassifier
from syntagma.tasks.sentiment.polarity import NEUTRAL, polarities_of
from syntagma.tasks.sentiment.sharpness import sharpness
from syntagma.text.labels import Labels
from syntagma.text.plain_models import has_plain_reading

FACTORS = 4  # for the transformer and its companion, in a short text and in a long one

_MIDDLE_LENGTH = 100  # pieces: a text this long is halfway between short and long
_CERTAIN = 50.0  # a logit that leaves the other labels nothing
_ASPECT_WINDOW = 96  # pieces: aspects are learnt from a sentence or two at a time


class TransformerSentimentConfig(BaseModel):
    labels: Labels
    ignore_courtesy: bool = False


class Assessment(NamedTuple):
    opinions: Floats  # [labels, FACTORS]: each expert's logits, as far as the text is short or long
    style: Floats  # [width + 1]: the direction of the transformer's summary of the text, and 1


class TransformerSentiment(MessageClassifier, WindowedClassifier, AspectJudge):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(TransformerSentimentConfig)
        self.labels = labels = config.labels
        self.reads_plainly = has_plain_reading(artifact)
        self.ignores_courtesy = config.ignore_courtesy
        self.runner = load_runner(artifact, dependencies)
        self._head = LabelHead(artifact, "head", self.runner, len(labels))
        self._companion = Companion(dependencies.get("companion"), labels)
        self._factors = artifact.bounded("factors", np.float64, (FACTORS,))
        self._offsets = artifact.bounded("offsets", np.float64, (len(labels),))
        self._sharpening: Floats = np.zeros(self.runner.width + 1)
        if "sharpening" in artifact:
            self._sharpening = artifact.bounded("sharpening", np.float64, self._sharpening.shape)
        self._blank = np.zeros(len(labels))
        self._blank += _CERTAIN * (np.array(polarities_of(labels) or -1) == NEUTRAL)
        self.knows_aspects = "aspect_head.weight" in artifact
        if self.knows_aspects:
            self._aspect_head = LabelHead(artifact, "aspect_head", self.runner, len(ASPECT_LABELS))

    def scores(self, texts: Sequence[str]) -> Floats:
        return super().scores(self.messages(texts))

    def explain_message(self, message: str, label: str) -> list[Evidence]:
        return WindowedClassifier.explain(self, message, label)

    def logits(self, text: str) -> Floats:
        """A blank text is neutral, if the model has that label."""
        if not text.strip():
            return self._blank
        opinions, style = self.assess(text)
        logits: Floats = (opinions @ self._factors + self._offsets) * sharpness(
            style, self._sharpening
        )
        return logits

    def assess(self, text: str) -> Assessment:
        reading = self.runner.pieces.read(plain_text(text))
        pooled = self._head.pool(reading)
        experts = np.stack([self._head.logits(pooled), self._companion(text)], axis=1)
        long = len(reading) ** 2 / (len(reading) ** 2 + _MIDDLE_LENGTH**2)
        direction = pooled / (np.linalg.norm(pooled) or 1)
        return Assessment(
            np.hstack([(1 - long) * experts, long * experts]), np.append(direction, 1)
        )

    def judge_aspect(self, text: str, aspect: str) -> AspectOpinion:
        """Each passage counts as far as it mentions the aspect, which is certain if it names it."""
        text = focus_on(self.as_read(text), aspect)
        passages = read_aspect(self.runner.pieces, text, aspect).parts(_ASPECT_WINDOW)
        logits = np.array([self._aspect_head(passage) for passage in passages])
        is_named = np.array([names_aspect(passage) for passage in passages])
        mentions = np.where(is_named, 1, probabilities(logits)[:, :ABSENT].sum(axis=1))
        weights = np.square(mentions) + 1e-12  # so that many faint passages outweigh no clear one
        scores = np.average(probabilities(logits[:, :ABSENT]), axis=0, weights=weights)
        return AspectOpinion(float(mentions.max()) if text.strip() else 0.0, scores)
