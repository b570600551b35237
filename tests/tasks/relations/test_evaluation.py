import random

import numpy as np
import pytest

from syntagma.tasks.relations.evaluation import Claim, score_claims, score_pairs
from syntagma.tasks.relations.rows import Directed, RelationRow, read_label
from tests.tasks.relations.fixtures import fact

TEXT = "Ada Reyes works for Norvik in Oslo."
ROW = RelationRow(text=TEXT, facts=[fact(TEXT, "WORK", "Ada Reyes", "Norvik")])
EXACT, PARTIAL = Claim("WORK", (0, 9), (20, 26)), Claim("WORK", (4, 9), (20, 26))


def test_a_partial_span_is_right_by_overlap_but_not_exactly():
    metrics = score_claims([ROW], [[PARTIAL]]).metrics
    assert (metrics["f1"], metrics["exact"]["f1"]) == (1, 0)


def test_a_fact_is_matched_once_and_only_in_its_direction():
    backwards = Claim("WORK", (20, 26), (0, 9))
    evaluation = score_claims([ROW], [[PARTIAL, EXACT, backwards]])
    assert (evaluation.metrics["precision"], evaluation.metrics["recall"]) == (1 / 3, 1)
    (mistake,) = evaluation.mistakes()
    assert mistake.found == ["WORK(Reyes, Norvik)", "WORK(Norvik, Ada Reyes)"]


def test_only_the_annotated_types_count():
    claims = [[EXACT, Claim("HOME", (0, 9), (30, 34))]]
    partly = ROW.model_copy(update={"annotated_for": ("WORK",)})
    assert score_claims([partly], claims).metrics["precision"] == 1
    assert score_claims([ROW], claims).metrics["precision"] == 0.5


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("Cause-Effect(e2,e1)", Directed("Cause-Effect", False)),
        ("Cause-Effect(e1, e2)", Directed("Cause-Effect", True)),
        ("owns", Directed("owns", True)),
        ("Other", None),
        ("no_relation", None),
    ],
)
def test_labels(label, expected):
    assert read_label(label) == expected


def slow_macro_f1(gold, found):
    scores = []
    for name in {own.type for own in gold if own}:
        right = sum(a == b for a, b in zip(gold, found, strict=True) if a and a.type == name)
        either = sum(own.type == name for own in [*gold, *found] if own)
        scores.append(2 * right / either)
    return sum(scores) / len(scores)


@pytest.mark.parametrize("seed", range(5))
def test_macro_f1_agrees_with_counting(seed):
    classes = [None, *(Directed(name, way) for name in "abc" for way in (True, False))]
    chance = random.Random(seed)
    gold, found = chance.choices(classes[:5], k=60), chance.choices(classes, k=60)
    evaluation = score_pairs(gold, found)
    assert evaluation.metrics["macro_f1"] == pytest.approx(slow_macro_f1(gold, found))
    first_half = np.repeat([1.0, 0.0], 30)
    assert evaluation.rescore(first_half) == pytest.approx(slow_macro_f1(gold[:30], found[:30]))
