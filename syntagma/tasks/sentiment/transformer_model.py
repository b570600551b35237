"""Sentiment on a pretrained base. N-grams join in, since they learn cheaply from long reviews."""

from collections.abc import Sequence

import numpy as np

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
from syntagma.tasks.sentiment.product import Product

_ASPECT_WINDOW = 96  # pieces: aspects are learnt from a sentence or two at a time


class TransformerSentiment(WindowedClassifier, AspectJudge):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._product = Product(artifact)
        self.labels = self._product.labels
        self.runner = load_runner(artifact, dependencies)
        self._head = LabelHead(artifact, "head", self.runner, len(self.labels))
        self.knows_aspects = "aspect_head.weight" in artifact
        if self.knows_aspects:
            self._aspect_head = LabelHead(artifact, "aspect_head", self.runner, len(ASPECT_LABELS))

    def logits(self, text: str) -> Floats:
        read = self._product.vocabulary.read([text])
        logits: Floats = self._product.logits(read, self._network_logits([text]))[0]
        return logits

    def opinions(self, texts: Sequence[str]) -> Floats:
        """What the mixture weighs: see `Product.opinions`."""
        read = self._product.vocabulary.read(texts)
        return self._product.opinions(read, self._network_logits(texts))

    def judge_aspect(self, text: str, aspect: str) -> AspectOpinion:
        """Each passage counts as far as it mentions the aspect, which is certain if it names it."""
        passages = read_aspect(self.runner.pieces, text, aspect).parts(_ASPECT_WINDOW)
        logits = np.array([self._aspect_head(passage) for passage in passages])
        is_named = np.array([names_aspect(passage) for passage in passages])
        mentions = np.where(is_named, 1, probabilities(logits)[:, :ABSENT].sum(axis=1))
        weights = np.square(mentions) + 1e-12  # so that many faint passages outweigh no clear one
        scores = np.average(probabilities(logits[:, :ABSENT]), axis=0, weights=weights)
        return AspectOpinion(float(mentions.max()) if text.strip() else 0.0, scores)

    def _network_logits(self, texts: Sequence[str]) -> Floats:
        logits = [self._head(self.runner.pieces.read(plain_text(text))) for text in texts]
        return np.array(logits).reshape(len(texts), len(self.labels))
