import random
from itertools import product
from math import comb, log10

import pytest

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.constituency.grammar.algorithm import GrammarParser
from syntagma.tasks.constituency.grammar.grammar import Grammar
from syntagma.tasks.constituency.grammar.notation import read_notation
from syntagma.tasks.constituency.trees import bracketed
from tests.tasks.constituency.enumeration import all_trees

# Manning and Schütze (1999), chapter 11.
ASTRONOMERS = """
S -> NP VP [1.0]
PP -> P NP [1.0]
VP -> V NP [0.7] | VP PP [0.3]
NP -> NP PP [0.4] | 'astronomers' [0.1] | 'ears' [0.18] | 'saw' [0.04] \\
    | 'stars' [0.18] | 'telescopes' [0.1]
P -> 'with' [1.0]
V -> 'saw' [1.0]
"""

# Jurafsky and Martin's L1.
FLIGHTS = """
S -> NP VP | Aux NP VP | VP
NP -> Pronoun | ProperNoun | Det Nominal
Nominal -> Noun | Nominal Noun | Nominal PP
VP -> Verb | Verb NP | Verb NP PP | Verb PP | VP PP
PP -> Prep NP
Det -> 'that' | 'this' | 'the' | 'a'
Noun -> 'book' | 'flight' | 'meal' | 'money'
Verb -> 'book' | 'include' | 'prefer'
Pronoun -> 'I' | 'she' | 'me'
ProperNoun -> 'Houston' | 'NWA'
Aux -> 'does'
Prep -> 'from' | 'to' | 'on' | 'near' | 'through'
"""


def parse(grammar, sentence, k=100):
    (parses,) = GrammarParser(Artifact({"text": grammar}, {}), {}).parse_words(
        [sentence.split()], k
    )
    return parses


def test_the_two_readings_of_astronomers():
    sentence = "astronomers saw stars with ears"
    parses = parse(ASTRONOMERS, sentence)
    assert [10**tree.log10_prob for tree in parses.trees] == pytest.approx([0.0009072, 0.0006804])
    assert 10**parses.log10_prob == pytest.approx(0.0015876)
    assert bracketed(parses.trees[0].steps, sentence.split()) == (
        "(S (NP astronomers) (VP (V saw) (NP (NP stars) (PP (P with) (NP ears)))))"
    )


def test_booking_a_flight_has_three_parses():
    parses = parse(FLIGHTS, "book the flight through Houston")
    assert (parses.count, len({tuple(tree.steps) for tree in parses.trees})) == (3, 3)
    assert parses.log10_prob is parses.trees[0].log10_prob is None


@pytest.mark.parametrize("seed", range(40))
def test_random_grammars_agree_with_enumeration(seed):
    chance = random.Random(seed)
    rules = []
    for parent in "SAB":
        bodies = {
            tuple(chance.choices("SABxy", k=chance.choice([0, 1, 2, 2, 3]))) for _ in range(2)
        }
        weights = {body: chance.uniform(1, 3) for body in sorted({*bodies, (chance.choice("xy"),)})}
        rules += [
            (parent, body, weight / sum(weights.values())) for body, weight in weights.items()
        ]
    text = "\n".join(
        f"{parent} -> {' '.join(repr(c) if c.islower() else c for c in body)} [{probability}]"
        for parent, body, probability in rules
    )
    for words in (words for length in (1, 2, 3) for words in product("xy", repeat=length)):
        parses = parse(text, " ".join(words), k=20)
        if parses.count is None and len(words) > 1:
            continue  # too many trees to list, even without the cycles
        expected = sorted(all_trees(rules, "S", words), reverse=True)
        found = [(10**tree.log10_prob, bracketed(tree.steps, words)) for tree in parses.trees]
        if parses.count is None:
            assert found[0][0] == pytest.approx(expected[0][0])
            continue
        assert parses.count == len(expected)
        assert [p for p, _ in found] == pytest.approx([p for p, _ in expected[:20]])
        assert len({tree for _, tree in found} & {tree for _, tree in expected}) == len(found)
        if expected:
            assert parses.log10_prob == pytest.approx(log10(sum(p for p, _ in expected)))


def test_parses_are_counted_without_being_listed():
    assert parse("S -> S S | 'a'", "a " * 51).count == comb(100, 50) // 51


def test_a_unary_cycle_is_named():
    parses = parse("S -> A\nA -> B | 'a'\nB -> A", "a")
    assert parses.count is None
    assert "A -> B -> A" in parses.warnings[0] or "B -> A -> B" in parses.warnings[0]
    assert bracketed(parses.trees[0].steps, ["a"]) == "(S (A a))"


@pytest.mark.parametrize(
    ("sentence", "position", "expected", "unknown"),
    [
        ("book the zeppelin", 2, ["book", "flight", "meal", "money"], ["zeppelin"]),
        ("does she the", 2, ["book", "include", "prefer"], []),
        ("does she", 2, ["book", "include", "prefer"], []),
    ],
)
def test_a_failure_says_where_and_why(sentence, position, expected, unknown):
    failure = parse(FLIGHTS, sentence).failure
    assert (failure.position, failure.expected, failure.unknown_words) == (
        position,
        expected,
        unknown,
    )


DOUBLING = "\n".join(f"E{n} -> E{n + 1} E{n + 1}" for n in range(40))


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        ("S -> S S | 'a'", 2000),
        (f"S -> 'a' E0\n{DOUBLING}\nE40 ->", 1),
        (f"S -> 'a' E0\n{DOUBLING}\nE40 -> | F\nF ->", 1),
    ],
    ids=["ambiguous", "vast tree", "vast count"],
)
def test_hostile_work_is_refused(grammar, words):
    with pytest.raises(InvalidInputError) as refusal:
        parse(grammar, "a " * words, k=1)
    assert refusal.value.code == "work_limit"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("# title\nS -> 'a'\nNP 'b'", "line 3: expected one symbol"),
        ("S -> 'a\n", "line 1: a ' is never closed"),
        ("S -> A\nA -> ‘a’", "line 2: .* straight quotes"),
        ("S -> 'a' [1.5]", "not a probability"),
        ("S -> A [1]\nA -> 'a'", "line 2: a rule of A has no"),
        ("S -> A [1]\nA -> 'a' [0.5] | 'b' [0.2]", "line 2: .* A sums to 0.7"),
        ("%start T\nS -> 'a'", "line 1: the start symbol T"),
        ("", "no rule"),
    ],
)
def test_a_faulty_grammar_names_its_line(text, fault):
    with pytest.raises(InvalidInputError, match=fault):
        Grammar(read_notation(text))


def test_useless_symbols_are_named():
    warnings = Grammar(
        read_notation("S->'#' | Typo | Loop # note\nLoop -> Loop\nLost -> 'b'")
    ).warnings
    assert [warning.rpartition(": ")[2] for warning in warnings] == ["Lost.", "Typo.", "Loop."]
