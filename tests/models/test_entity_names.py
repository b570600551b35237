from importlib import import_module

import pytest

from syntagma.core.corpus import Word

names = import_module("models.en-entities.names")


def sentence(text):
    """Each word is form/xpos/head/relation, and perhaps /mentions."""
    rows = [[*token.split("/"), ""] for token in text.split()]
    return [
        Word(form, form, xpos=xpos, head=int(head), deprel=relation, misc=f"Entity={rest[0]}")
        for form, xpos, head, relation, *rest in rows
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Peru/NNP/2/compound President/NNP/3/nmod:desc Ana/NNP/0/root Paz/NNP/3/flat",
            ["Peru", "Ana Paz"],
        ),
        ("the/DT/2/det Bank/NNP/0/root of/IN/4/case Peru/NNP/2/nmod", ["Bank of Peru"]),
        ("Ana/NNP/0/root of/IN/3/case Peru/NNP/1/nmod", ["Ana", "Peru"]),
        ("Ana/NNP/3/nmod:poss 's/POS/1/case Monday/NNP/0/root", ["Ana"]),
        ("at/IN/2/case Ana/NNP/0/root 's/POS/2/case", ["Ana 's"]),
    ],
)
def test_the_edges_of_names(text, expected):
    words = sentence(text)
    found = names.find_names(words, {"bank"})
    assert [" ".join(word.form for word in words[n.first : n.end]) for n in found] == expected


def test_a_name_takes_the_label_of_the_mention_that_it_heads():
    words = sentence(
        "Lima/NNP/3/compound/(1-person-new(2-place-new) poet/NN/3/compound "
        "Ana/NNP/4/nsubj/1) wrote/VBD/0/root Tides/NNP/4/obj/(3-abstract-new) "
        "Paz/NNP/7/compound/(4-object-new pens/NNS/4/obl/4)"
    )
    labels = [names.gum_label(words, name) for name in names.find_names(words, ())]
    assert labels == ["LOC", "PER", "MISC", None]
