from itertools import pairwise

import pytest

from syntagma.tasks.parsing.noun_phrases import noun_phrases
from syntagma.tasks.parsing.parser import Parse, Tag
from tests.tasks.parsing.trees import all_trees


def parse_of(annotated):
    words, upos, heads, relations = zip(*(w.split("/") for w in annotated.split()), strict=True)
    return Parse(words, words, [Tag(tag, "_", "_") for tag in upos], [*map(int, heads)], relations)


@pytest.mark.parametrize(
    ("annotated", "expected"),
    [
        (
            "in/ADP/5/case a/DET/5/det very/ADV/4/advmod old/ADJ/5/amod barn/NOUN/0/root "
            "of/ADP/7/case ours/PRON/5/nmod",
            ["a very old barn", "ours"],
        ),
        (
            "Ada/PROPN/4/nmod:poss King/PROPN/1/flat 's/PART/1/case notes/NOUN/0/root "
            "and/CCONJ/7/cc tea/NOUN/7/compound cups/NOUN/4/conj",
            ["Ada King 's notes", "tea cups"],
        ),
        ("un/DET/2/det chat/NOUN/0/root noir/ADJ/2/amod", ["un chat noir"]),
        (
            "people/NOUN/0/root fond/ADJ/1/amod of/ADP/4/case tea/NOUN/2/obl",
            ["people", "tea"],
        ),
        ("Run/VERB/0/root", []),
    ],
)
def test_phrases(annotated, expected):
    parse = parse_of(annotated)
    found = [" ".join(parse.words[first - 1 : last]) for first, last, _ in noun_phrases(parse)]
    assert found == expected


def test_phrases_never_overlap_in_any_tree():
    relations = ["compound", "obj", "nmod", "flat", "conj"]
    for heads in all_trees(5):
        phrases = noun_phrases(
            Parse("abcde", "abcde", [Tag("NOUN", "_", "_")] * 5, heads, relations)
        )
        assert all(first <= head <= last for first, last, head in phrases)
        assert all(left.last < right.first for left, right in pairwise(phrases))
