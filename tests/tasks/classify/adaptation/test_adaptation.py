import numpy as np
import pytest

from syntagma.numeric.matrices import sparse
from syntagma.tasks.classify.adaptation.distribution import partial_least_squares
from syntagma.tasks.classify.adaptation.thesaurus import relatedness
from tests.tasks.classify.training import (
    BLAME,
    PRAISE,
    accuracy,
    fit,
    labelled,
    labels_of,
    reviews,
    unlabelled,
)

METHODS = ["self_training", "sentiment_thesaurus", "distribution_prediction"]


def test_least_squares_of_full_rank_recover_the_map():
    random = np.random.default_rng(0)
    source, mapping = random.normal(size=(40, 5)), random.normal(size=(5, 7))
    assert partial_least_squares(source, source @ mapping, 5) == pytest.approx(mapping)


def test_least_squares_of_rank_one_follow_the_first_singular_vector_without_centring():
    source, target = np.random.default_rng(1).normal(loc=1, size=(2, 40, 5))
    direction = np.linalg.svd(source.T @ target).U[:, :1]
    expected = direction @ np.linalg.lstsq(source @ direction, target)[0]
    assert partial_least_squares(source, target, 1) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("rows", "rank"), [(1, 1), (3, 3), (40, 2), (40, 0)])
def test_least_squares_stop_at_the_rank_of_the_data(rows, rank):
    random = np.random.default_rng(rows)
    source = (random.normal(size=(rows, rank)) @ random.normal(size=(rank, 5))).astype(np.float32)
    target = random.normal(size=(rows, 7))
    best = source @ np.linalg.lstsq(source, target, rcond=1e-5)[0]
    assert source @ partial_least_squares(source, target, 50) == pytest.approx(best, abs=1e-4)


def test_relatedness_follows_its_definition():
    random = np.random.default_rng(2)
    weights = random.random((6, 12)) * (random.random((6, 12)) < 0.6)
    expected = [
        [
            (weights[u, v] > 0) * weights[u, weights[v] > 0].sum() / weights[u].sum()
            for u in range(6)
        ]
        for v in range(6)
    ]
    assert relatedness(sparse(weights)).toarray() == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize("name", METHODS)
def test_words_of_the_target_domain_gain_a_polarity(name):
    source = labelled(*reviews(300, opinions=3))
    own = {"praise": ("sharp", "sturdy", "quiet"), "blame": ("leaky", "rusty", "noisy")}
    mixed = reviews(600, 1, (*own["praise"], *PRAISE), (*own["blame"], *BLAME), opinions=3)
    test = reviews(200, 2, opinions=3, **own)

    adapted = fit(name, source, target=unlabelled(*(text for text, _ in mixed)))

    assert accuracy(fit("logistic_regression", source, char_ngrams=0), test) < 0.6
    assert accuracy(adapted, test) > 0.7
    assert adapted.explain("so sturdy", "positive")


@pytest.mark.parametrize("name", METHODS)
def test_three_rows_train(name):
    source = labelled(("a fine pan", "+"), ("a poor pan", "-"), ("poor lid", "-"))
    model = fit(name, source, target=unlabelled("a pan", ""))
    assert labels_of(model, "a fine pan", "poor lid") == ["+", "-"]
    assert np.isfinite(model.scores([""])).all()
