import random

import pytest
from sklearn.metrics import cohen_kappa_score

from syntagma.numeric.scores.agreement import cohen_kappa, krippendorff_alpha, observed_agreement


def test_the_example_of_krippendorff_with_missing_judgements():
    rows = {"a": "123321412...", "b": "1233224125.3", "c": ".3332342251.", "d": "12332441251."}
    items = [{who: row[n] for who, row in rows.items() if row[n] != "."} for n in range(12)]
    assert round(krippendorff_alpha(items), 3) == 0.743
    assert observed_agreement(items) == pytest.approx(0.8)


def test_kappa_equals_that_of_scikit_learn():
    chance = random.Random(0)
    pairs = [(label, chance.choice([label, "x", "w"])) for label in chance.choices("xyz", k=50)]
    assert cohen_kappa(pairs) == pytest.approx(cohen_kappa_score(*zip(*pairs, strict=True)))


def test_undefined_measures_are_none():
    assert observed_agreement([{"a": "x"}]) is None
    assert krippendorff_alpha([{"a": "x", "b": "x"}]) is None
    assert cohen_kappa([("x", "x")]) is None
