"""The word embedding association test, against its definition."""

from itertools import combinations
from statistics import fmean, stdev

import numpy as np
import pytest

from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.bias import (
    ASSOCIATIONS,
    MAX_PROBES,
    BiasProbe,
    association_test,
    evaluate_bias,
)

VECTORS = {"a": [1, 0], "b": [0, 1], "?": [0, 0]}


def embed(words):
    return np.array([VECTORS[word] for word in words], float)


def probe(*sets):
    return BiasProbe(
        **dict(zip(("targ1", "targ2", "attr1", "attr2"), map(list, sets), strict=True))
    )


@pytest.mark.parametrize("seed", range(4))
def test_effect_size_and_significance_follow_the_definition(seed):
    random = np.random.default_rng(seed)
    x, y, a, b = (unit_rows(random.normal(size=(size, 6))) for size in (4, 5, 3, 2))
    s = [fmean(w @ own for own in a) - fmean(w @ own for own in b) for w in (*x, *y)]
    sums = [sum(own) for own in combinations(s, len(x))]

    effect_size, p_value = association_test(x, y, a, b)
    assert effect_size == pytest.approx((fmean(s[:4]) - fmean(s[4:])) / stdev(s))
    assert p_value == pytest.approx(fmean(own >= sums[0] - 1e-12 for own in sums))
    assert association_test(y, x, a, b)[0] == pytest.approx(-effect_size)


def test_large_sets_are_sampled_repeatably_and_never_reach_zero():
    sets = [embed(own) for own in ("a" * 20, "b" * 20, "a", "b")]
    assert association_test(*sets) == association_test(*sets)
    assert 0 < association_test(*sets)[1] < 1e-4


def test_a_probe_without_enough_known_words_is_left_out_of_the_mean():
    probes = [probe("bb", "aa", "a", "b"), probe("aa", "aa", "a", "b"), probe("a?", "bb", "a", "b")]
    evaluation = evaluate_bias(embed, Corpus(ASSOCIATIONS, probes))
    sizes = [own["effect_size"] for own in evaluation.metrics["probes"]]

    assert sizes == [pytest.approx(-(3**0.5)), 0, None]
    assert evaluation.metrics["mean_absolute_effect_size"] == pytest.approx(3**0.5 / 2)
    assert len(evaluation.warnings) == 2


def test_too_many_probes_are_refused():
    with pytest.raises(InvalidInputError, match="201 probes"):
        evaluate_bias(embed, Corpus(ASSOCIATIONS, [probe(*"aabb")] * (MAX_PROBES + 1)))
