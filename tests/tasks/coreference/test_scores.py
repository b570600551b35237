import random
from itertools import permutations

import numpy as np
import pytest

from syntagma.core.corpus import Corpus
from syntagma.tasks.coreference.evaluation import COREFERENCE_EVALUATOR, corefer
from syntagma.tasks.coreference.resolver import Mention, Resolver
from syntagma.tasks.coreference.rows import COREFERENCE, CoreferenceRow
from syntagma.tasks.coreference.scores import conll_f1, scores_of, tally


def obvious_recalls(key, response):
    """Straight from the definitions. Precision is the same with the sides swapped."""

    def home(mention):
        return next((own for own in response if mention in own), frozenset())

    kept_links = sum(len(own) - len({home(m) or m for m in own}) for own in key)
    padded = [*response, *[frozenset()] * len(key)][: max(len(key), len(response))]
    alignments = (
        sum(2 * len(a & b) / (len(a) + len(b)) for a, b in zip(key, order, strict=False))
        for order in permutations(padded)
    )
    return {
        "muc": kept_links / sum(len(own) - 1 for own in key),
        "b_cubed": np.mean([len(own & home(m)) / len(own) for own in key for m in own]),
        "ceaf_e": max(alignments) / len(key),
    }


def random_partition(choices):
    mentions = choices.sample(range(14), 11)
    cuts = [0, *sorted(choices.sample(range(2, 11), choices.randint(0, 3))), 11]
    return [frozenset(mentions[cuts[n] : cuts[n + 1]]) for n in range(len(cuts) - 1)]


@pytest.mark.parametrize("seed", range(30))
def test_scores_equal_their_definitions(seed):
    choices = random.Random(seed)
    key, response = random_partition(choices), random_partition(choices)
    scores = scores_of(tally(key, response))
    for side, sides in (("recall", (key, response)), ("precision", (response, key))):
        expected = obvious_recalls(*sides)
        assert {name: scores[name][side] for name in expected} == pytest.approx(expected)


def test_a_response_with_missing_and_spurious_mentions():
    scores = scores_of(tally(["abc", "defg"], ["ab", "cd", "fghi"]))
    found = [scores[name][side] for name in scores for side in ("precision", "recall")]
    assert found == pytest.approx([0.4, 0.4, 0.5, 35 / 84, 1.3 / 3, 0.65, 6 / 8, 6 / 7])


@pytest.mark.parametrize(
    ("key", "response"), [([], []), (["ab"], []), ([], ["ab"]), (["ab"], ["cd"])]
)
def test_nothing_in_common_scores_zero(key, response):
    assert conll_f1(tally(key, response)) == 0


def test_a_name_is_judged_by_the_mention_that_fits_it_best():
    wife_of_ann, ann, she, her = (0, 15), (12, 15), (20, 23), (30, 33)
    assert corefer([[wife_of_ann, she], [ann, her]], her, ann)
    assert not corefer([[wife_of_ann, she], [ann, her]], she, ann)
    assert corefer([[(8, 17), she]], she, ann)
    assert not corefer([[she, her]], she, ann)


class SameWord(Resolver):
    def resolve(self, sentences):
        words = [word for sentence in sentences for word in sentence]
        clusters = [[Mention(n, n + 1, n) for n, w in enumerate(words) if w == own] for own in "ab"]
        return [own for own in clusters if len(own) > 1]


def evaluated(*rows):
    rows = [CoreferenceRow.model_validate({"sentences": [["a", "b"]] * 2, **own}) for own in rows]
    return COREFERENCE_EVALUATOR.run(SameWord(), Corpus(COREFERENCE, rows))


def test_unmarked_entities_count_against_a_model_unless_the_row_is_partial():
    row = {"clusters": [[[0, 1], [2, 3]], [[1, 2]]]}
    both = evaluated(row, {**row, "partial": True})
    assert both.rescore(np.array([1.0, 0.0])) == pytest.approx(2 / 3)
    assert both.rescore(np.array([0.0, 2.0])) == 1
    assert list(both.mistakes()) == [(0, [], ["b (4) → b (2)"])]
