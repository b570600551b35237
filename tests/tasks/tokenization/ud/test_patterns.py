import random

import pytest

from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.tokenization.ud.characters import Units, characters, find_atoms
from syntagma.tasks.tokenization.ud.columns import Column, describe_atoms
from syntagma.tasks.tokenization.ud.decider import ALWAYS, NEVER
from syntagma.tasks.tokenization.ud.languages.language import Language
from syntagma.tasks.tokenization.ud.lexicon import build_lexicon, load_lexicon
from syntagma.tasks.tokenization.ud.patterns import Patterns, SentenceRules

SETS = {"court": "Cir ct"}
ATOMS = ["Cir", "cir", "ct", "v", "A", "7", ".", ".", "!"]
CHOICES = {
    **{atom: {atom} for atom in ATOMS},
    "{court}": {"Cir", "ct"},
    "{small}": {"cir", "ct", "v"},
    "{capital}": {"Cir", "A"},
    "{initial}/{number}": {"A", "7"},
    "{any}": set(ATOMS),
}
GAPS = {"+": {0}, "": {1}, "*": {0, 1}}  # attached, spaced or either


def ruling_by_trying_everywhere(rules, atoms, gaps, position):
    for before, verdict, after in rules:
        first = position - len(before)
        terms = list(enumerate([*before, *after], first))
        if first < 0 or first + len(terms) > len(atoms):
            continue
        if all(
            atoms[at] in CHOICES.get(term, ())
            and (gaps[at] in GAPS[gap] or (at == first and not gap))
            for at, (gap, term) in terms
        ):
            return {"|": ALWAYS, "~": NEVER}[verdict]
    return 0


def test_rules_match_where_trying_each_at_each_atom_does():
    generator, lexicon = random.Random(0), load_lexicon(build_lexicon([], [], Language({})))

    def terms(fewest):
        count = generator.randint(fewest, 2)
        return [(generator.choice([*GAPS]), generator.choice([*CHOICES])) for _ in range(count)]

    matched = 0
    for _ in range(60):
        rules = [([*terms(0), ("*", ".")], generator.choice("|~"), terms(1)) for _ in range(8)]
        written = [
            " ".join([*map("".join, a), verdict, *map("".join, b)]) for a, verdict, b in rules
        ]
        string = "".join(
            atom
            + generator.choice([" ", " ", "\n\n", " " if atom.isalpha() or atom == "7" else ""])
            for atom in generator.choices(ATOMS, k=80)
        ).replace(" .", ".", 8)
        text = characters(string)
        atoms = Units(*find_atoms(text, 2))
        rows = describe_atoms(text, atoms, lexicon)
        Patterns(SentenceRules(rules=written, sets=SETS)).apply(rows)
        words = [string[start:end] for start, end in zip(atoms.starts, atoms.ends, strict=True)]
        expected = [
            ruling_by_trying_everywhere(rules, words, atoms.gaps, at) for at in range(len(words))
        ]
        assert rows[:, Column.RULING].tolist() == expected
        matched += sum(map(bool, expected))
    assert matched > 100


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("v +. {capital}", "one | or ~"),
        ("~ .", "one | or ~"),
        ("v ~ {capital}", "all marks"),
        ("{judge} +. ~ v", "'{judge}' is no mark"),
        ("v ^. ~ v", "only its first term"),
        (". " * 13 + "~ .", "2 to 12 terms"),
    ],
)
def test_a_faulty_rule_is_refused(rule, reason):
    with pytest.raises(InvalidArtifactError) as caught:
        Patterns(SentenceRules(rules=[rule], sets=SETS))
    assert reason in str(caught.value)
