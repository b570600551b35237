import numpy as np
import pytest
from sklearn.cross_decomposition import PLSRegression

from syntagma.numeric.matrices import sparse
from syntagma.tasks.classify.adaptation.distribution import partial_least_squares
from syntagma.tasks.classify.adaptation.thesaurus import relatedness
from syntagma.tasks.classify.features.cooccurrence import positive_pmi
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


def test_least_squares_of_low_rank_equal_those_of_scikit_learn():
    source, target = (x - x.mean(axis=0) for x in np.random.default_rng(1).normal(size=(2, 40, 5)))
    peer = PLSRegression(2, scale=False, tol=1e-16, max_iter=5000).fit(source, target)
    assert partial_least_squares(source, target, 2) == pytest.approx(peer.coef_.T, abs=1e-6)


def test_pmi_is_discounted_and_clipped():
    sentences = sparse(np.array([[1, 1, 0], [1, 1, 1], [0, 0, 1], [0, 0, 1]]))
    together = np.log(2 * 4 / (2 * 2)) * 2 / 3 * 2 / 3
    expected = np.array([[0, together, 0], [together, 0, 0], [0, 0, 0]])
    assert positive_pmi(sentences, sentences, np.arange(3)).toarray() == pytest.approx(expected)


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
