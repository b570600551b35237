import math

import numpy as np
import pytest

from syntagma.numeric.association import log_count_ratios, positive_pmi, ppmi
from syntagma.numeric.matrices import sparse


@pytest.mark.parametrize(
    ("added", "exponent", "expected"),
    [
        (0, 1, [2.2479, 1.6630, 0.5661, 0.4666]),
        (2, 1, [0.5607, 0.6159, 0.5834, 0.3748]),
        (0, 0.75, [1.9823, 1.5436, 0.7523, 0.5314]),
    ],
)
def test_textbook_ppmi(added, exponent, expected):
    """Jurafsky and Martin's apricot, pineapple, digital and information."""
    counts = np.array([[0, 0, 1, 0, 1], [0, 0, 1, 0, 1], [2, 1, 0, 1, 0], [1, 6, 0, 4, 0]])
    fruit, computer, data, result = expected
    table = [*[[0, 0, fruit, 0, fruit]] * 2, [computer, 0, 0, 0, 0], [0, data, 0, result, 0]]
    assert ppmi(sparse(counts + added), exponent).toarray() == pytest.approx(
        np.array(table), abs=1e-4
    )


@pytest.mark.parametrize("exponent", [1, 0.75])
def test_ppmi_follows_its_definition(exponent):
    counts = np.random.default_rng(0).poisson(0.8, (7, 9))
    contexts = counts.sum(axis=0) ** exponent
    expected = np.zeros(counts.shape)
    for word, context in zip(*np.nonzero(counts), strict=True):
        given_word = counts[word, context] / counts[word].sum()
        expected[word, context] = max(0, math.log2(given_word * contexts.sum() / contexts[context]))
    assert ppmi(sparse(counts), exponent).toarray() == pytest.approx(expected, abs=1e-6)


def test_pmi_is_discounted_and_clipped():
    sentences = sparse(np.array([[1, 1, 0], [1, 1, 1], [0, 0, 1], [0, 0, 1]]))
    together = np.log(2 * 4 / (2 * 2)) * 2 / 3 * 2 / 3
    expected = np.array([[0, together, 0], [together, 0, 0], [0, 0, 0]])
    assert positive_pmi(sentences, sentences, np.arange(3)).toarray() == pytest.approx(expected)


def test_log_count_ratios_compare_a_features_share_of_each_class():
    inside, outside = 1 + np.random.default_rng(0).poisson([[3], [9]], (2, 20))
    share = inside.sum() / (inside.sum() + outside.sum())
    expected = np.log((inside / inside.sum()) / (outside / outside.sum()))
    assert log_count_ratios(inside, outside, share) == pytest.approx(expected)
    shrunk = log_count_ratios(inside, outside, share, prior=10) / expected
    assert ((shrunk > 0) & (shrunk < 1)).all()
