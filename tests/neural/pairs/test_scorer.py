"""The served pair network against the trained one, and the grid against plain loops."""

import numpy as np
import pytest

from syntagma.neural.pairs.grid import DISTANCES, Anchors
from syntagma.neural.pairs.scorer import PairScorer, PairSizes


def test_an_anchor_sees_its_stretch_within_reach():
    anchors = Anchors.within(np.array([0, 7, 9]), np.array([0, 6, 0]), np.array([2, 20, 10]), 3)
    seen = [
        own[:length].tolist()
        for own, length in zip(anchors.words().T, anchors.lengths, strict=True)
    ]
    assert seen == [[0, 1], [6, 7, 8, 9, 10], [6, 7, 8, 9]]


def test_distances_rise_from_left_to_right_and_use_every_class():
    classes = Anchors.within(np.array([100]), 0, 201, 100).distances()[:, 0].tolist()
    assert classes == sorted(classes)
    assert set(classes) == set(range(DISTANCES))
    assert len(set(classes[97:104])) == 7


def test_the_served_network_scores_as_the_trained_one_does_for_each_anchor_alone():
    torch = pytest.importorskip("torch")
    from syntagma.neural.pairs.network import PairNetwork

    torch.manual_seed(0)
    network = PairNetwork(PairSizes(word=12, pair=8, hidden=6), 3, 0.5).eval()
    words, views = torch.randn(60, 12), torch.randn(40, 12)
    anchors = Anchors.within(np.arange(10, 50), 8, 55, 7)
    served = PairScorer(network.artifact(), 3).scores(words.numpy(), views.numpy(), anchors)
    with torch.no_grad():
        together = network(words, views, anchors)
        for number, scores in zip(range(40), served, strict=True):
            own = slice(number, number + 1)
            alone = network(words, views[own], anchors.some(own))[:, 0]
            np.testing.assert_allclose(together[: len(alone), number], alone, atol=1e-5)
            np.testing.assert_allclose(scores, alone, atol=0.02)
