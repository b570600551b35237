from itertools import combinations, permutations

import numpy as np
import pytest

from syntagma.core.corpus import TreebankSentence, Word
from syntagma.tasks.parsing.statistics import treebank_statistics
from syntagma.tasks.parsing.structure import tree_structure
from tests.tasks.parsing.trees import all_trees, ancestors, is_projective

EXAMPLES = [
    ([2, 0, 2], 0, True),
    ([2, 0, 1], 1, True),
    ([0, 1, 1, 2, 3], 1, False),
    ([2, 0, 1, 2, 1], 2, True),
]


def by_definition(heads):
    words = range(1, len(heads) + 1)
    projections = [{word for word in words if top in ancestors(heads, word)} for top in words]
    ill_nested = any(
        any(a < place < b for place in other) and any(place > b for place in other)
        for one, other in permutations(projections, 2)
        if one.isdisjoint(other)
        for a, b in combinations(sorted(one), 2)
    )
    return {
        "projective": is_projective(heads),
        "gap_degree": max(sum(word - 1 not in each for word in each) - 1 for each in projections),
        "well_nested": not ill_nested,
    }


@pytest.mark.parametrize(("heads", "degree", "well_nested"), EXAMPLES)
def test_examples(heads, degree, well_nested):
    expected = {"projective": degree == 0, "gap_degree": degree, "well_nested": well_nested}
    assert tree_structure(heads) == expected


def test_agrees_with_the_definitions():
    random = np.random.default_rng(0)
    trees = all_trees(5)
    for _ in range(500):
        order, heads = random.permutation(10).tolist(), [0] * 10
        for placed in range(1, 10):
            heads[order[placed]] = order[random.integers(placed)] + 1
        trees.append(heads)
    for heads in trees:
        assert tree_structure(heads) == by_definition(heads), heads


def test_statistics_count_only_trees():
    columns = [heads for heads, _, _ in EXAMPLES] + [[None, None], [2, 1, 0]]
    rows = [TreebankSentence("", tuple(Word("w", head=h) for h in heads)) for heads in columns]
    assert treebank_statistics(rows) == {
        "sentences": 6,
        "words": 21,
        "trees": 4,
        "projective": 1,
        "non_projective": 3,
        "gap_degrees": [1, 2, 1],
        "well_nested": 3,
        "ill_nested": 1,
    }
