"""A classifier on a pretrained base, as it is served."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.runner import Runner, load_runner
from syntagma.neural.transformer.windows import Reading
from syntagma.neural.weights import read_linear
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.classifier import Classifier, Evidence, evidence_as_sent
from syntagma.tasks.classify.erasure import explain_by_erasure
from syntagma.text.labels import Labels
from syntagma.text.normalize import normalize
from syntagma.text.plain_models import has_plain_reading

_EXPLAINED_PIECES = 128  # each erasure reads them again


class LabelHead:
    """The logits of the pieces' weighted mean. The weights are a softmax over the whole text."""

    def __init__(self, artifact: Artifact, name: str, runner: Runner, labels: int) -> None:
        self._runner = runner
        weight, bias = read_linear(artifact, name, runner.width, 1 + labels)
        self._attention, self._weight, self._bias = weight[:, 0].copy(), weight[:, 1:], bias[1:]

    def __call__(self, reading: Reading) -> Floats:
        return self.logits(self.pool(reading))

    def logits(self, pooled: Floats) -> Floats:
        logits: Floats = pooled @ self._weight + self._bias
        return logits

    def pool(self, reading: Reading) -> Floats:
        means, masses = [], []
        for states in self._runner.run(reading):
            attention = (states @ self._attention).astype(np.float64)
            masses.append(np.logaddexp.reduce(attention))
            means.append(np.exp(attention - masses[-1]) @ states)
        shares = probabilities(np.array([masses]))[0]
        pooled: Floats = shares @ np.array(means)
        return pooled


class WindowedClassifier(Classifier):
    """Reads each text alone, through `runner`."""

    runner: Runner
    readings_to_explain = 3  # for a text of two words; a longer one takes up to MOST_ERASURES

    @abstractmethod
    def logits(self, text: str) -> Floats:
        """[labels]."""

    def cost(self, inputs: Sequence[Any]) -> float:
        return self.runner.cost(inputs)

    def scores(self, texts: Sequence[str]) -> Floats:
        logits = np.array([self.logits(text) for text in texts]).reshape(-1, len(self.labels))
        return probabilities(logits, multi_label=self.multi_label)

    def explain(self, text: str, label: str) -> list[Evidence]:
        """In a long text, the evidence comes from the passage that speaks most for the label."""
        number = self.labels.index(label)
        start, end = 0, len(text)
        parts = self.runner.pieces.read(text).parts(_EXPLAINED_PIECES)
        if len(parts) > 1:
            passages = [(int(part.offsets[0, 0]), int(part.offsets[-1, 1])) for part in parts]
            scores = self.scores([text[start:end] for start, end in passages])
            start, end = passages[int(scores[:, number].argmax())]
        found = explain_by_erasure(
            text[start:end], number, self.logits, multi_label=self.multi_label
        )
        return [Evidence(start + span.start, start + span.end, span.weight) for span in found]


class ClassifierConfig(BaseModel):
    labels: Labels
    multi_label: bool


class AdaptedClassifier(WindowedClassifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        config = artifact.config(ClassifierConfig)
        self.labels, self.multi_label = config.labels, config.multi_label
        self.runner = load_runner(artifact, dependencies)
        self._head = LabelHead(artifact, "head", self.runner, len(self.labels))
        if "thresholds" in artifact:
            self.thresholds = artifact.bounded("thresholds", np.float64, (len(self.labels),), 1)

    def scores(self, texts: Sequence[str]) -> Floats:
        return super().scores(self.all_as_read(texts))

    def explain(self, text: str, label: str) -> list[Evidence]:
        reading = self.reading(text)
        return evidence_as_sent(reading, super().explain(reading.text, label))

    def logits(self, text: str) -> Floats:
        return self._head(self.runner.pieces.read(normalize(text)))
