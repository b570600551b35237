import numpy as np
import pytest

from syntagma.numeric.probability import cross_entropy, probabilities, softmax

LOGITS = np.random.default_rng(0).normal(scale=4, size=(6, 3))


def test_probabilities_follow_their_definitions():
    odds = np.exp(LOGITS)
    assert probabilities(LOGITS) == pytest.approx(odds / odds.sum(axis=1, keepdims=True))
    assert probabilities(LOGITS, multi_label=True) == pytest.approx(odds / (1 + odds))


@pytest.mark.parametrize("variant", [probabilities, softmax])
def test_large_logits_do_not_overflow(variant):
    assert variant(LOGITS + 1000) == pytest.approx(probabilities(LOGITS))


def test_cross_entropy_is_the_surprise_at_the_target():
    targets = np.eye(3, dtype=bool)[[0, 1, 2, 2, 1, 0]]
    losses, gradient = cross_entropy(LOGITS, targets, multi_label=False)
    assert losses == pytest.approx(-np.log(probabilities(LOGITS)[targets]))
    assert gradient == pytest.approx(probabilities(LOGITS) - targets)
