"""Sentiment on a pretrained base, to which another classifier may add its polarity."""

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.runner import load_runner
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.transformer_model import LabelHead, WindowedClassifier
from syntagma.tasks.sentiment.aspects import (
    ABSENT,
    ASPECT_LABELS,
    AspectJudge,
    AspectOpinion,
    names_aspect,
    plain_text,
    read_aspect,
)
from syntagma.tasks.sentiment.companion import Companion
from syntagma.tasks.sentiment.polarity import NEUTRAL, polarities_of
from syntagma.text.labels import Labels

FACTORS = 4  # for the transformer and its companion, in a short text and in a long one

_MIDDLE_LENGTH = 100  # pieces: a text this long is halfway between short and long
_CERTAIN = 50.0  # a logit that leaves the other labels nothing
_ASPECT_WINDOW = 96  # pieces: aspects are learnt from a sentence or two at a time


class TransformerSentimentConfig(BaseModel):
    labels: Labels


class TransformerSentiment(WindowedClassifier, AspectJudge):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.labels = labels = artifact.config(TransformerSentimentConfig).labels
        self.runner = load_runner(artifact, dependencies)
        self._head = LabelHead(artifact, "head", self.runner, len(labels))
        self._companion = Companion(dependencies.get("companion"), labels)
        self._factors = artifact.bounded("factors", np.float64, (FACTORS,))
        self._offsets = artifact.bounded("offsets", np.float64, (len(labels),))
        self._blank = np.zeros(len(labels))
        self._blank += _CERTAIN * (np.array(polarities_of(labels) or -1) == NEUTRAL)
        self.knows_aspects = "aspect_head.weight" in artifact
        if self.knows_aspects:
            self._aspect_head = LabelHead(artifact, "aspect_head", self.runner, len(ASPECT_LABELS))

    def logits(self, text: str) -> Floats:
        """A blank text is neutral, if the model has that label."""
        return self.opinions(text) @ self._factors + self._offsets if text.strip() else self._blank

    def opinions(self, text: str) -> Floats:
        """[labels, FACTORS]: each expert's logits, as far as the text is short, and then long."""
        reading = self.runner.pieces.read(plain_text(text))
        experts = np.stack([self._head(reading), self._companion(text)], axis=1)
        long = len(reading) ** 2 / (len(reading) ** 2 + _MIDDLE_LENGTH**2)
        return np.hstack([(1 - long) * experts, long * experts])

    def judge_aspect(self, text: str, aspect: str) -> AspectOpinion:
        """Each passage counts as far as it mentions the aspect, which is certain if it names it."""
        passages = read_aspect(self.runner.pieces, text, aspect).parts(_ASPECT_WINDOW)
        logits = np.array([self._aspect_head(passage) for passage in passages])
        is_named = np.array([names_aspect(passage) for passage in passages])
        mentions = np.where(is_named, 1, probabilities(logits)[:, :ABSENT].sum(axis=1))
        weights = np.square(mentions) + 1e-12  # so that many faint passages outweigh no clear one
        scores = np.average(probabilities(logits[:, :ABSENT]), axis=0, weights=weights)
        return AspectOpinion(float(mentions.max()) if text.strip() else 0.0, scores)
