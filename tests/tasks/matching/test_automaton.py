"""The automaton and the phrase table, against Python's regular expressions and brute force."""

import random
import re

import pytest

from syntagma.tasks.matching.attributes import Sentence
from syntagma.tasks.matching.automaton import Automaton
from syntagma.tasks.matching.cascade import Cascade
from syntagma.tasks.matching.definition import MatchRule
from syntagma.tasks.matching.phrases import Phrases, WordComparison
from syntagma.tasks.matching.rules import Rules


def sentence_of(words):
    return Sentence(list(words), [True] * len(words))


def run(pattern, words):
    cascade = Cascade(Rules([MatchRule(label="x", pattern=pattern)], "patterns"))
    return list(cascade.find(sentence_of(words), []))


def random_pattern(rng, depth=3):
    """The same pattern in our notation, and as a regular expression over one letter a word."""
    kind = rng.randrange(4) if depth else 0
    if kind == 0:
        atoms = {"a": "a", "b": "b", '"a b"': "(?:ab)", "[]": ".", "[text!=a]": "[^a]"}
        return rng.choice([*atoms.items(), ("[lower=b|c]", "[bc]")])
    (ours, theirs), (other, others) = (random_pattern(rng, depth - 1) for _ in range(2))
    if kind == 1:
        return f"({ours} {other})", f"(?:{theirs}{others})"
    if kind == 2:
        return f"({ours}|{other})", f"(?:{theirs}|{others})"
    count = rng.choice(["?", "*", "+", "{2}", "{1,2}", "{2,}", "{,2}"])
    return f"({ours}{count})", f"(?:{theirs}{count})"


def leftmost_longest(expression, letters):
    spans, first = [], 0
    while first < len(letters):
        ends = range(len(letters), first, -1)
        end = next((end for end in ends if re.fullmatch(expression, letters[first:end])), None)
        if end:
            spans.append((first, end))
        first = end or first + 1
    return spans


@pytest.mark.parametrize("seed", range(8))
def test_matches_are_leftmost_and_longest_and_groups_fit_their_parts(seed):
    rng, matched = random.Random(seed), 0
    for _ in range(60):
        (ours, theirs), (inner, inside) = random_pattern(rng, 2), random_pattern(rng)
        letters = "".join(rng.choices("abc", [3, 3, 1], k=rng.randrange(10)))
        found = run(f"{ours} tail:({inner})", letters)
        assert [own[:2] for own in found] == leftmost_longest(theirs + inside, letters)
        for match in found:
            cut = match.captures[0].first if match.captures else match.end
            assert re.fullmatch(theirs, letters[match.first : cut])
            assert re.fullmatch(inside, letters[cut : match.end])
        matched += len(found)
    assert matched > 20


def test_a_repetition_takes_all_that_it_can_and_a_repeated_group_keeps_each_span():
    (match,) = run("head:(a*) (item:(a|b))+", "aaab")
    assert match.captures == [("head", 0, 3), ("item", 3, 4)]
    (match,) = run("(item:[] c?)+", "acb")
    assert match.captures == [("item", 0, 1), ("item", 2, 3)]


@pytest.mark.parametrize("pattern", ["a* b | a", "(a*)* b", "(a | a a)+ b | a a", "(a?){30} a{30}"])
def test_the_steps_taken_grow_in_line_with_the_words(pattern, monkeypatch):
    steps, furthest = [], Automaton._furthest
    monkeypatch.setattr(Automaton, "_furthest", lambda *own: steps.append(1) or furthest(*own))

    def steps_for(length):
        steps.clear()
        run(pattern, "a" * length)
        return len(steps)

    assert 0 < steps_for(1200) <= 4.2 * steps_for(300)


def test_phrases_are_found_wherever_their_words_stand():
    rng = random.Random(0)
    words = ["a", "ab", "b", "ba", "c"]
    entries = {" ".join(rng.choices(words, k=rng.randint(1, 3))) for _ in range(40)}
    phrases = Phrases([(entry, entry) for entry in entries], WordComparison.LOWER)
    text = rng.choices(words, k=200)
    runs = ((a, b, " ".join(text[a:b])) for a in range(200) for b in range(a + 1, min(a + 5, 201)))
    assert list(phrases.find(sentence_of(text))) == [run for run in runs if run[2] in entries]
