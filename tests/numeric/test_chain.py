from itertools import pairwise, product

import numpy as np
import pytest

from syntagma.numeric import chain
from syntagma.tasks.tagging.features import Words
from syntagma.tasks.tagging.network import Network

STATES = 3


def random_chain(rng, words):
    scores = rng.standard_normal((words, STATES), np.float32)
    transitions = rng.standard_normal((STATES + 1, STATES + 1), np.float32)
    transitions[1, 2] = transitions[STATES, 2] = -np.inf
    return scores, transitions


def every_path(scores, transitions):
    return {
        path: sum(float(scores[word, state]) for word, state in enumerate(path))
        + sum(float(transitions[step]) for step in pairwise([STATES, *path, STATES]))
        for path in product(range(STATES), repeat=len(scores))
    }


def slow_loss(scores, transitions, gold):
    paths = every_path(scores, transitions)
    return np.logaddexp.reduce(list(paths.values())) - paths[tuple(gold)]


def finite_differences(loss, array, step=1e-3):
    slopes = np.zeros(array.shape)
    for index in np.ndindex(array.shape):
        original = array[index]
        array[index] = original + step
        above = loss()
        array[index] = original - step
        slopes[index] = (above - loss()) / (2 * step)
        array[index] = original
    return slopes


@pytest.mark.parametrize("seed", range(10))
def test_viterbi_finds_the_best_of_all_paths_in_each_sentence(seed):
    bounds = np.array([0, 1, 1, 6, 8])
    scores, transitions = random_chain(np.random.default_rng(seed), bounds[-1])
    found = chain.best_paths(scores, transitions, bounds)
    for first, end in pairwise(bounds):
        paths = every_path(scores[first:end], transitions)
        assert tuple(found[first:end]) == max(paths, key=paths.get)


@pytest.mark.parametrize("gold", [[1], [0, 2], [0, 2, 2, 1]])
def test_the_loss_matches_enumeration_and_its_gradient_finite_differences(gold):
    scores, transitions = random_chain(np.random.default_rng(0), len(gold))
    d_scores, d_transitions = np.zeros_like(scores), np.zeros_like(transitions)
    loss = chain.sentence_gradient(scores, transitions, np.array(gold), d_scores, d_transitions)

    def slow():
        return slow_loss(scores, transitions, gold)

    assert loss == pytest.approx(slow(), abs=1e-5)
    assert d_scores == pytest.approx(finite_differences(slow, scores), abs=1e-3)
    assert d_transitions == pytest.approx(finite_differences(slow, transitions), abs=1e-3)


def test_extreme_scores_leave_the_gradient_finite():
    scores, transitions = random_chain(np.random.default_rng(0), 2000)
    scores *= 1000
    gradients = np.zeros_like(scores), np.zeros_like(transitions)
    assert np.isfinite(
        chain.sentence_gradient(scores, transitions, np.zeros(2000, int), *gradients)
    )
    assert all(np.isfinite(gradient).all() for gradient in gradients)


def test_the_gradient_of_the_network_matches_finite_differences():
    rng = np.random.default_rng(1)
    words, gold = Words.of([["a", "b", "c", "a"], ["d", "b"]]), np.array([0, 2, 1, 0, 1, 1])
    inputs = rng.standard_normal((4, 5), np.float32)
    _, transitions = random_chain(rng, 1)
    network = Network.random(5, 3, STATES, rng)
    masks = np.ones((len(network.layers) - 1, len(gold), 3), np.float32)
    loss, gradients = network.gradients(inputs[words.ids], words.bounds, gold, transitions, masks)
    precise = Network([layer.astype(float) for layer in network.layers])

    def slow():
        scores = precise.scores(inputs, words)
        parts = [slice(*ends) for ends in pairwise(words.bounds)]
        return sum(slow_loss(scores[part], transitions, gold[part]) for part in parts)

    assert loss == pytest.approx(slow(), abs=1e-4)
    for layer, gradient in zip(precise.layers, gradients[:-1], strict=True):
        assert gradient.any()
        assert gradient == pytest.approx(finite_differences(slow, layer, 1e-6), abs=1e-4)
