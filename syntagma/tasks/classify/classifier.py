"""The interface of every model whose task is `classifier`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.work import Costed
from syntagma.text.plain_models import TextReader
from syntagma.text.typography import Reading


@dataclass(frozen=True, slots=True)
class Evidence:
    """A span of the text, in code points, that speaks for a label (weight > 0) or against it."""

    start: int
    end: int
    weight: float


def evidence_as_sent(reading: Reading, found: Iterable[Evidence]) -> list[Evidence]:
    """From spans of the plain text to spans of the text as sent."""
    return [Evidence(*reading.span(own.start, own.end), own.weight) for own in found]


@dataclass(frozen=True, slots=True)
class Predictions:
    scores: Floats  # [texts, labels]
    given: Array  # [texts, labels]: whether the text gets the label
    warnings: Sequence[Sequence[str]]  # [texts]


class Classifier(Costed, TextReader, ABC):
    labels: tuple[str, ...]
    multi_label: bool = False
    thresholds: Floats | float = 0.5  # [labels]: where a multi-label model starts to say yes
    readings_to_explain = 1  # how many times `explain` scores a text, at the least

    @abstractmethod
    def scores(self, texts: Sequence[str]) -> Floats:
        """Probabilities [texts, labels]. Each row sums to 1, unless the model is multi-label."""

    @abstractmethod
    def explain(self, text: str, label: str) -> list[Evidence]:
        """The spans that bear most on the label's score, which do not overlap."""

    def predict(self, texts: Sequence[str]) -> Predictions:
        scores = self.scores(texts)
        return Predictions(scores, self.decide(scores), [()] * len(texts))

    def decide(self, scores: Floats) -> Array:
        """Whether each label is given, [texts, labels]. A tie goes to the earlier label."""
        if self.multi_label:
            return scores >= self.thresholds
        given: Array = np.arange(len(self.labels)) == scores.argmax(axis=1)[:, None]
        return given
