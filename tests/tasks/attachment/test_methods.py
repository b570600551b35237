import pytest

from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.attachment.association import LexicalAssociation, association
from syntagma.tasks.attachment.backed_off import BackedOff
from syntagma.tasks.attachment.cases import Phrase, read_cases
from syntagma.tasks.attachment.classes import ClassBased, critical_value, g_squared


class Nouns:
    """A taxonomy in which each word has one sense."""

    NAMES = ("thing", "tool", "food", "fork", "spoon", "knife", "cheese", "ham", "olive")

    def senses(self, word, pos):
        return [self.NAMES.index(word)] if word in self.NAMES else []

    def parents(self, sense):
        return [sense // 3] if sense else []

    def lemmatize(self, word, pos):
        return []


def decide(attacher, text):
    return attacher.decide(Phrase(*text.split()))


@pytest.mark.parametrize(
    ("text", "site", "probability"),
    [
        ("eat pizza with fork", "verb", 0),
        ("eat pizza with friends", "noun", 1 / 2),
        ("eat soup with spoon", "verb", 1 / 3),
        ("buy car for cash", "noun", 1),
    ],
)
def test_backing_off(text, site, probability):
    rows = [
        "eat pizza with fork V",
        "7 eat pizza with cheese N",
        LabelledText("eat salad with fork", ("verb",)),
    ]
    assert decide(BackedOff(read_cases(rows)), text)[:2] == (site, pytest.approx(probability))


def test_the_associations_that_manning_works_out():
    assert association(86 / 1742.5, 1 / 1478) == pytest.approx(6.188, abs=5e-4)
    assert association(607 / 5156, 155 / 1442) == pytest.approx(-0.033, abs=5e-4)


def test_association_learns_from_pronouns_without_labels():
    rows = ["send them into town"] * 5 + ["read books about war"] * 5
    attacher = LexicalAssociation(read_cases(rows, need_labels=False))
    assert decide(attacher, "send books into school").site == "verb"
    assert decide(attacher, "send books about school").site == "noun"


def test_the_children_of_nutriment_are_alike_as_clark_and_weir_found():
    statistic, degrees = g_squared([(0, 9), (8.5, 86.5), (1.3, 26), (5.3, 87.6), (0.3, 27.7)])
    assert (statistic, degrees) == (pytest.approx(4.73, abs=0.005), 4)
    assert critical_value(4) == pytest.approx(9.488, abs=5e-4)


def test_classes_reach_objects_that_were_never_seen():
    rows = [f"eat pizza with {x}" for x in ("fork V", "spoon V", "cheese N", "ham N")] * 5
    attacher = ClassBased(read_cases(rows), Nouns())
    assert decide(attacher, "eat pizza with knife") == ("verb", 0, "classes")
    assert decide(attacher, "eat pizza with olive") == ("noun", 1, "classes")
    assert decide(attacher, "eat pizza with Ana").basis == "head"


def test_a_faulty_row_is_named():
    with pytest.raises(InvalidInputError, match="row 2"):
        read_cases(["eat pizza with fork V", "eat pizza with fork"])
