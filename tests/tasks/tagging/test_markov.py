from itertools import pairwise, product

import numpy as np
import pytest

from syntagma.tasks.tagging.markov import (
    MarkovModel,
    conditional,
    count_trigrams,
    interpolation_weights,
    smooth_transitions,
)


def model_of(transitions, emissions):
    emissions = np.array(emissions)
    return MarkovModel.of(transitions, np.indices(emissions.shape)[1], emissions)


def textbook_model(start, steps, emissions):
    """A first-order model with no end state, as in Jurafsky and Martin's examples."""
    bigrams = np.column_stack((np.vstack((steps, start)), np.ones(len(start) + 1)))
    return model_of(np.tile(bigrams, (len(bigrams), 1, 1)), emissions)


def cells(start, steps, emissions, symbols):
    """The forward and Viterbi values of each state at the last symbol."""
    for only in np.eye(len(start)):
        model = textbook_model(start, steps, [*emissions, emissions[symbols[-1]] * only])
        forced = [*symbols[:-1], len(emissions)]
        yield 10 ** model.log10_likelihood(forced), 10 ** model.best_path(forced)[1]


ICE_CREAM = ([0.8, 0.2], [[0.6, 0.4], [0.5, 0.5]], [[0.2, 0.5], [0.4, 0.4], [0.4, 0.1]])

TAGS = ["NNP", "MD", "VB", "JJ", "NN", "RB", "DT"]
JANET = (
    [0.2767, 0.0006, 0.0031, 0.0453, 0.0449, 0.0510, 0.2026],
    [
        [0.3777, 0.0110, 0.0009, 0.0084, 0.0584, 0.0090, 0.0025],
        [0.0008, 0.0002, 0.7968, 0.0005, 0.0008, 0.1698, 0.0041],
        [0.0322, 0.0005, 0.0050, 0.0837, 0.0615, 0.0514, 0.2231],
        [0.0366, 0.0004, 0.0001, 0.0733, 0.4509, 0.0036, 0.0036],
        [0.0096, 0.0176, 0.0014, 0.0086, 0.1216, 0.0177, 0.0068],
        [0.0068, 0.0102, 0.1011, 0.1012, 0.0120, 0.0728, 0.0479],
        [0.1147, 0.0021, 0.0002, 0.2157, 0.4744, 0.0102, 0.0017],
    ],
    [
        [0.000032, 0, 0, 0, 0, 0, 0],
        [0, 0.308431, 0.000028, 0, 0.0002, 0, 0],
        [0, 0, 0.000672, 0.00034, 0.000223, 0.010446, 0],
        [0.000048, 0, 0, 0, 0, 0, 0.506099],
        [0, 0, 0.000028, 0, 0.002337, 0, 0],
    ],
)


def test_ice_cream():
    model = textbook_model(*ICE_CREAM)
    path, log10_prob = model.best_path([2, 0, 2])
    assert path.tolist() == [0, 1, 0]  # hot, cold, hot
    assert 10**log10_prob == pytest.approx(0.0128)
    assert 10 ** model.log10_likelihood([2, 0, 2]) == pytest.approx(0.028562)


@pytest.mark.parametrize(
    ("symbols", "hot", "cold"),
    [
        ([2], (0.32, 0.32), (0.02, 0.02)),
        ([2, 0], (0.0404, 0.0384), (0.069, 0.064)),
        ([2, 0, 2], (0.023496, 0.0128), (0.005066, 0.0032)),
    ],
)
def test_ice_cream_cells(symbols, hot, cold):
    assert list(cells(*ICE_CREAM, symbols)) == [pytest.approx(hot), pytest.approx(cold)]


def test_janet_will_back_the_bill():
    model = textbook_model(*JANET)
    path, log10_prob = model.best_path(range(5))
    assert [TAGS[state] for state in path] == ["NNP", "MD", "VB", "DT", "NN"]
    assert 10**log10_prob == pytest.approx(2.0136e-15, rel=1e-4, abs=0)
    assert 10 ** model.log10_likelihood(range(5)) == pytest.approx(3.4463e-15, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (1, {"NNP": 8.8544e-6}),
        (2, {"MD": 3.0041e-8, "VB": 2.2313e-13, "NN": 1.0342e-10}),
        (3, {"VB": 1.6085e-11, "JJ": 5.1069e-15, "NN": 5.3593e-15, "RB": 5.3284e-11}),
        (4, {"NNP": 2.4861e-17, "DT": 1.8162e-12}),
        (5, {"VB": 1.0171e-20, "NN": 2.0136e-15}),
    ],
)
def test_janet_cells(words, expected):
    found = zip(TAGS, cells(*JANET, range(words)), strict=True)
    assert {tag: best for tag, (_, best) in found if best} == pytest.approx(expected, 1e-4, 0)


def random_model(rng):
    emissions = rng.dirichlet(np.ones(4), 3).T
    return model_of(rng.dirichlet(np.ones(4), (4, 4)), emissions)


def trigrams_of(path):
    padded = [3, 3, *path, 3]
    return [tuple(padded[index : index + 3]) for index in range(len(path) + 1)]


def every_path(model, symbols):
    return {
        path: np.prod([model.transitions[trigram] for trigram in trigrams_of(path)], dtype=float)
        * np.prod(model.emissions[symbols, list(path)], dtype=float)
        for path in product(range(3), repeat=len(symbols))
    }


@pytest.mark.parametrize("seed", range(15))
def test_viterbi_and_forward_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    model, symbols = random_model(rng), rng.integers(4, size=1 + seed % 5).tolist()
    paths = every_path(model, symbols)
    path, log10_prob = model.best_path(symbols)
    assert paths[tuple(path)] == pytest.approx(max(paths.values()), abs=0)
    assert log10_prob == pytest.approx(np.log10(max(paths.values())))
    assert model.log10_likelihood(symbols) == pytest.approx(np.log10(sum(paths.values())))


def test_baum_welch_matches_counts_by_enumeration():
    model, symbols = random_model(np.random.default_rng(0)), [0, 3, 1, 0, 2]
    trigrams, emitted = np.zeros((4, 4, 4)), np.zeros((3, 4))
    for path, prob in every_path(model, symbols).items():
        np.add.at(trigrams, tuple(zip(*trigrams_of(path), strict=True)), prob)
        np.add.at(emitted, (list(path), symbols), prob)
    fitted = model.reestimated([symbols], np.zeros((4, 4)), np.zeros(3))
    assert fitted.transitions == pytest.approx(conditional(trigrams), abs=1e-6)
    assert fitted.emissions[:-1] == pytest.approx(conditional(emitted).T, abs=1e-6)


@pytest.mark.parametrize("weight", [0, 5])
@pytest.mark.parametrize("seed", range(4))
def test_baum_welch_never_lowers_the_likelihood(seed, weight):
    rng = np.random.default_rng(seed)
    model = random_model(rng)
    sentences = [rng.integers(4, size=size).tolist() for size in rng.integers(1, 9, 10)]
    history = []
    for _ in range(12):
        history.append(sum(map(model.log10_likelihood, sentences)))
        model = model.reestimated(sentences, weight * rng.random((4, 4)), weight * rng.random(3))
    assert all(after > before for before, after in pairwise(history))


def test_a_long_sentence_does_not_underflow():
    model = random_model(np.random.default_rng(0))
    assert (
        -np.inf < model.best_path([0, 1] * 2000)[1] < model.log10_likelihood([0, 1] * 2000) < -400
    )


def test_deleted_interpolation_by_hand():
    # "0 1" twice and "2 1" once. Deleted, the trigrams (edge, edge, 2) and (edge, 2, 1) are best
    # predicted by unigrams, and the other seven by bigrams at least as well as by trigrams.
    trigrams = count_trigrams(np.array([0, 1, 0, 1, 2, 1]), np.array([0, 2, 4, 6]), 3)
    assert trigrams.sum() == 9
    weights = interpolation_weights(trigrams)
    assert weights == pytest.approx(np.array([1 + 2, 1 + 7, 1]) / 12)
    smoothed = smooth_transitions(trigrams, weights, np.ones((4, 4), bool))
    assert smoothed.sum(axis=2) == pytest.approx(np.ones((4, 4)))
    assert smoothed.min() > 0
