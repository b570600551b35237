"""The paired bootstrap, folds and rank correlation."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation
from syntagma.numeric.scores.bootstrap import paired_bootstrap
from syntagma.numeric.scores.correlation import spearman
from syntagma.text.cross_validation import split_folds


def mean_of(scores, **fields):
    def rescore(weights):
        return np.average(scores, weights=weights)

    return Evaluation(metrics={}, primary="mean", items=len(scores), rescore=rescore, **fields)


def test_the_bootstrap_agrees_with_a_paired_t_test_on_normal_scores():
    random = np.random.default_rng(3)
    baseline = random.normal(0, 5, 400)
    model = baseline + random.normal(0.05, 1, 400)
    comparison = paired_bootstrap(mean_of(model), mean_of(baseline), samples=4000)

    low, high = stats.ttest_rel(model, baseline).confidence_interval()
    p_value = stats.ttest_rel(model, baseline, alternative="greater").pvalue
    assert comparison.p_value == pytest.approx(p_value, abs=0.02)
    assert comparison.interval.low == pytest.approx(low, abs=0.01)
    assert comparison.interval.high == pytest.approx(high, abs=0.01)


def test_better_means_lower_where_the_metric_says_so():
    low, high = (mean_of(np.full(9, score), higher_is_better=False) for score in (1, 2))
    assert paired_bootstrap(low, high).significantly_better
    assert not paired_bootstrap(high, low).significantly_better


def test_one_item_proves_nothing():
    assert paired_bootstrap(mean_of([1]), mean_of([0])).p_value == 1


def test_infinite_scores_are_not_compared():
    with pytest.raises(InvalidInputError, match="infinite"):
        paired_bootstrap(mean_of([np.inf, 1]), mean_of([0, 1]))


def test_folds_are_stratified_and_keep_copies_together():
    rows = [LabelledText(f"text {n}", ("rare" if n < 4 else "common",)) for n in range(20)]
    corpus = Corpus(DatasetKind.LABELLED, rows * 2)
    folds = list(split_folds(corpus, 4, seed=1))

    assert Counter(row for _, test in folds for row in test.rows) == Counter(corpus.rows)
    for train, test in folds:
        assert not set(train.rows) & set(test.rows)
        assert sum(row.labels == ("rare",) for row in test.rows) == 2


@pytest.mark.parametrize("seed", range(5))
def test_weighted_spearman_equals_repeating_the_items(seed):
    first, second, weights = np.random.default_rng(seed).integers(0, 5, (3, 30))
    expected = stats.spearmanr(np.repeat(first, weights), np.repeat(second, weights)).statistic
    assert spearman(first, second, weights.astype(float)) == pytest.approx(expected)
