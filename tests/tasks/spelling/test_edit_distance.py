import random

import pytest
from rapidfuzz.distance import OSA, Levenshtein

from syntagma.tasks.spelling.edit_distance import Costs, Edit, align


@pytest.mark.parametrize(
    ("source", "target", "plain", "dear"),
    [
        ("intention", "execution", 5, 8),
        ("leda", "deal", 3, 4),
        ("drive", "brief", 3, 4),
        ("drive", "divers", 3, 3),
    ],
)
def test_textbook_distances(source, target, plain, dear):
    """From Jurafsky and Martin, chapter 2."""
    assert align(source, target)[0] == plain
    assert align(source, target, Costs(substitution=2))[0] == dear


def test_the_last_row_of_the_textbook_table():
    row = [align("intention", "execution"[:end], Costs(substitution=2))[0] for end in range(10)]
    assert row == [9, 8, 9, 10, 11, 12, 11, 10, 9, 8]


def test_distances_agree_with_rapidfuzz_and_alignments_cost_that_much():
    chance = random.Random(0)
    for _ in range(300):
        source, target = ("".join(chance.choices("abc", k=chance.randrange(8))) for _ in range(2))
        weights = tuple(chance.randrange(4) for _ in range(3))
        for costs, expected in [
            (Costs(*weights), Levenshtein.distance(source, target, weights=weights)),
            (Costs(transposition=1), OSA.distance(source, target)),
        ]:
            distance, steps = align(source, target, costs)
            edits = (Edit.INSERT, Edit.DELETE, Edit.SUBSTITUTE, Edit.TRANSPOSE)
            price = {Edit.MATCH: 0, **dict(zip(edits, costs, strict=True))}
            assert distance == expected == sum(price[step.edit] for step in steps)
            assert "".join(source[step.source] for step in steps) == source
            copied = (source[s.source] if s.edit is Edit.MATCH else target[s.target] for s in steps)
            assert "".join(copied) == target
