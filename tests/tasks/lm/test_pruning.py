import numpy as np
import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm import pruning
from syntagma.tasks.lm.counting import count_sentences
from syntagma.tasks.lm.smoothing import Fit, modified_kneser_ney
from syntagma.tasks.lm.vocabulary import START, learn_vocabulary
from syntagma.tasks.lm.weights import quantise
from tests.tasks.lm.support import model_of, perplexity_of, random_lines, token_scores
from tests.tasks.lm.test_smoothing import NORMALISED, assert_normalised, count_slowly

LINES = random_lines(11, 400)


@pytest.mark.parametrize("algorithm", [name for name in NORMALISED if name not in ("mle", "add_k")])
@pytest.mark.parametrize("params", [{"max_ngrams": 300}, {"prune_threshold": 5e-4}])
def test_pruned_models_are_smaller_and_still_sum_to_one(algorithm, params):
    whole, pruned = (model_of(LINES, algorithm, order=4, **given) for given in ({}, params))
    assert whole.trie.sizes[0] < sum(pruned.trie.sizes) < sum(whole.trie.sizes)
    assert sum(pruned.trie.sizes) <= params.get("max_ngrams", np.inf)
    assert_normalised(pruned, LINES[:15])


def test_a_larger_budget_fits_the_text_better():
    found = [perplexity_of(model_of(LINES, max_ngrams=size), LINES) for size in (43, 200, 600)]
    assert found[0] > found[1] > found[2]
    with pytest.raises(InvalidInputError, match="vocabulary alone"):
        model_of(LINES, max_ngrams=10)


@pytest.mark.parametrize("algorithm", ["kneser_ney", "stupid_backoff"])
def test_cut_offs_keep_exactly_the_frequent_ngrams(algorithm):
    counts = count_slowly(LINES, 4)
    expected = [
        sum(len(ngram) == order and count >= least for ngram, count in counts.items())
        for order, least in [(2, 2), (3, 3), (4, 3)]
    ]
    assert model_of(LINES, algorithm, order=4, min_counts=[2, 3]).trie.sizes[1:] == expected


def test_the_loss_of_a_bigram_is_the_divergence_without_it():
    vocabulary, tokens = learn_vocabulary(LINES)
    levels = count_sentences(tokens, len(vocabulary), 2)
    uniform = (np.arange(len(vocabulary)) != START) / (len(vocabulary) - 1)
    (unigrams, _), (bigrams, _) = estimates = list(modified_kneser_ney(levels, Fit(uniform)))
    losses = pruning.relative_entropies(levels, estimates, [None, np.ones(len(vocabulary))])[1]

    def distribution(listed):
        words, full = levels[1].suffixes[listed], unigrams.copy()
        full *= (1 - bigrams[listed].sum()) / (1 - unigrams[words].sum())
        full[words] = bigrams[listed]
        return np.delete(full, START)

    for bigram in range(0, len(bigrams), 17):
        siblings = np.flatnonzero(levels[1].prefixes == levels[1].prefixes[bigram])
        before, after = distribution(siblings), distribution(siblings[siblings != bigram])
        assert losses[bigram] == pytest.approx(before @ np.log(before / after), rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_quantised_scores_stay_close(order):
    test = random_lines(12, 50)
    exact, rounded = (model_of(LINES, order=order, quantize_bits=bits) for bits in (None, 8))
    np.testing.assert_allclose(token_scores(rounded, test), token_scores(exact, test), atol=0.03)
    assert len(rounded.trie.probabilities.codes) == sum(rounded.trie.sizes[1:])


def test_quantising_keeps_zero_and_one_exact():
    values = np.array([0, -np.inf, *np.linspace(-5, -1, 100)], np.float32)
    levels, codes = quantise(values, bits=3)
    assert len(levels) == 8
    np.testing.assert_allclose(levels[codes], values, atol=0.4)
    assert levels[codes[0]] == 0
