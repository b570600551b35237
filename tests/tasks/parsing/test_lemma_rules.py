import pytest

from syntagma.tasks.parsing.lemma_rules import LemmaRule


@pytest.mark.parametrize(
    ("form", "lemma", "other", "expected"),
    [
        ("ponies", "pony", "Cities", "city"),
        ("Romans", "Roman", "Danes", "Dane"),
        ("PARIS", "Paris", "OSLO", "Oslo"),
        ("went", "go", "Walked", "walked"),
        ("cats", "cat", "s", "s"),
    ],
)
def test_a_rule_carries_over(form, lemma, other, expected):
    rule = LemmaRule.between(form, lemma)
    assert rule.apply(form) == lemma
    assert rule.apply(other) == expected
