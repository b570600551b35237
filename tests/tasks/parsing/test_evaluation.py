import numpy as np
import pytest

from syntagma.core.corpus import Word
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.parsing.evaluation import attachment_scores


def words(heads, relations):
    return [Word("w", head=h, deprel=r) for h, r in zip(heads, relations.split(), strict=True)]


# "book me the flight through Houston", after Jurafsky and Martin.
GOLD = words([0, 1, 4, 1, 6, 4], "root iobj det obj case nmod")
FOUND = words([0, 4, 4, 1, 6, 4], "root nsubj det xcomp case nmod")


def test_textbook_example():
    metrics = attachment_scores([GOLD], [FOUND]).metrics
    assert (metrics["uas"], metrics["las"], metrics["label_accuracy"]) == (5 / 6, 4 / 6, 4 / 6)
    assert metrics["lemma"] is None


def test_subtypes_count_only_where_the_name_says_so():
    scores = attachment_scores([words([2, 0], "nmod:poss root")], [words([2, 0], "nmod root")])
    assert (scores.metrics["las"], scores.metrics["las_with_subtypes"]) == (1, 0.5)


def test_rescoring_equals_repeating_sentences():
    short = words([0], "root")
    rescored = attachment_scores([GOLD, short], [FOUND, short]).rescore(np.array([2.0, 1.0]))
    assert rescored == attachment_scores([GOLD, GOLD, short], [FOUND, FOUND, short]).metrics["las"]


def test_refuses_a_treebank_without_heads():
    with pytest.raises(InvalidInputError, match="HEAD"):
        attachment_scores([[Word("w")]], [words([0], "root")])
