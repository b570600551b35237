"""A second classifier's polarity. A quick one can learn from far more text than a transformer."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.classify.classifier import Classifier
from syntagma.tasks.sentiment.polarity import NEUTRAL, polarities_of
from syntagma.text.labels import quote_some

_LEAST_SCORE = 1e-9


class Companion:
    """It has no say on neutral, because corpora disagree on what that is."""

    def __init__(self, model: Classifier | None, labels: Sequence[str]) -> None:
        self._model = model
        self._sides = _sides(labels, "the dataset") if model else np.zeros(len(labels))
        if model:
            self._its_sides = _sides(model.labels, "the companion")

    def __call__(self, text: str) -> Floats:
        """Logits [labels] that differ by the model's log-odds of positive over negative."""
        if self._model is None:
            return self._sides
        log_scores = np.log(np.maximum(self._model.scores([text])[0], _LEAST_SCORE))
        logits: Floats = self._sides * (log_scores @ self._its_sides) / 2
        return logits


def _sides(labels: Sequence[str], owner: str) -> Floats:
    """-1 for the negative label, 0 for the neutral and 1 for the positive."""
    sides: Floats = np.array(polarities_of(labels) or (), float) - NEUTRAL
    if not {-1, 1} <= set(sides):
        raise InvalidInputError(
            f"params.companion: both models need the labels negative and positive, and no other "
            f"but neutral. The labels of {owner} are {quote_some(labels)}."
        )
    return sides
