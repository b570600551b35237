"""The three labels of sentiment, and where they stand among a model's own."""

from collections.abc import Sequence

from syntagma.text.labels import label_key

POLARITIES = ("negative", "neutral", "positive")
NEGATIVE, NEUTRAL, POSITIVE = range(3)


def polarities_of(labels: Sequence[str]) -> list[int] | None:
    """Each label's place in `POLARITIES`, or None unless every label is a different one of them."""
    keys = [label_key(label) for label in labels]
    if len(set(keys)) < len(keys) or not set(keys) <= set(POLARITIES):
        return None
    return [POLARITIES.index(key) for key in keys]
