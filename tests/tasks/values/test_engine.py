"""The rule engine and the calendar, against slow and obvious twins."""

import random
from datetime import date, timedelta
from itertools import combinations, pairwise

import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.yaml_files import parse_as
from syntagma.tasks.values.model import RuleExtractor
from syntagma.tasks.values.rules.chart import ChartParser
from syntagma.tasks.values.rules.frames import LIMITS
from syntagma.tasks.values.rules.grammar import REPORTED, Grammar
from syntagma.tasks.values.rules.matches import Mention, Phrase, frame_of, marked_mentions
from syntagma.tasks.values.rules.rule_set import RuleSet
from syntagma.tasks.values.rules.selection import best_matches, weight
from syntagma.tasks.values.rules.tokens import tokenize
from syntagma.tasks.values.times.periods import add_business_days, easter, nth_weekday

TOY = """
words:
  small: {one: {amount: 1}, two: {amount: 2}, <integer>: {}}
  tens: {ten: {amount: 10}}
rules:
  sum: {is: number, op: add, match: "<small>|<tens> and? <number>"}
  weight: {is: quantity, match: "<number> ~kg|<number> kilos", set: {unit: kg}}
  pronoun: {is: nothing, match: "the <word>? [one]", priority: 1}
  day: {is: date, match: "<small:day> May", set: {month: 5}}
  span: {is: quantity, op: range, match: "[<number>] and [<quantity>]"}
"""
WORDS = [
    "one ",
    "two ",
    "ten ",
    "and ",
    "5",
    "40 ",
    "kg ",
    "kilos ",
    "the ",
    "red ",
    "May ",
    "may ",
    "two and 5kg ",
]


def random_tokens(rng, size):
    return tokenize("".join(rng.choices(WORDS, k=size)))


def fillings(elements, start, known, tokens):
    if not elements:
        yield ()
    elif not elements[0].is_joined or tokens.is_joined(start):
        for position, symbol, phrase in known:
            if (position, symbol) == (start, elements[0].symbol):
                for rest in fillings(elements[1:], start + phrase.length, known, tokens):
                    yield (phrase, *rest)


def exhaustive_matches(grammar, parser, tokens):
    """Apply every production at every position, until nothing new is found."""
    known = [
        (index, symbol, Phrase(1, phrase.frame))
        for index, word in enumerate(tokens.words)
        for symbol, phrase in parser.readings(word)
    ]
    found, size = set(), 0
    while size < (size := len(known)):
        for own in grammar.productions:
            for start in range(len(tokens.words)):
                for parts in list(fillings(own.expansion.elements, start, known, tokens)):
                    length, mentions = sum(part.length for part in parts), ()
                    if own.expansion.marks:
                        mentions = marked_mentions(own, parts)
                    elif (frame := frame_of(own, parts)) is not None:
                        mentions = (Mention(0, length, frame),)
                        if (entry := (start, own.symbol, Phrase(length, frame))) not in known:
                            known.append(entry)
                    if mentions and own.rule.kind in REPORTED:
                        found.add((start, own.symbol, repr(mentions)))
    return found


@pytest.fixture(scope="module")
def toy():
    grammar = Grammar(parse_as(RuleSet, TOY), ())
    return grammar, ChartParser(grammar, ())


def test_the_chart_finds_what_exhaustive_search_finds(toy):
    rng, rules = random.Random(0), set()
    for _ in range(200):
        tokens = random_tokens(rng, 9)
        matches = toy[1].parse(tokens).matches
        found = {(start, own.production.symbol, repr(own.mentions)) for start, own in matches}
        assert found == exhaustive_matches(*toy, tokens), tokens.words
        rules |= {own.rule for _, own in matches}
    assert rules == {"sum", "weight", "pronoun", "day", "span"}


def test_the_chosen_matches_are_the_best_subset(toy):
    def is_disjoint(subset):
        spans = sorted(
            (at + own.mentions[0].first, at + own.mentions[-1].end) for at, own in subset
        )
        return all(a[1] <= b[0] for a, b in pairwise(spans))

    def score(subset):
        return sum(weight(own) for _, own in subset)

    rng = random.Random(1)
    for _ in range(100):
        matches = toy[1].parse(random_tokens(rng, 12)).matches[:8]
        subsets = (own for size in range(9) for own in combinations(matches, size))
        chosen = best_matches(matches)
        assert is_disjoint(chosen)
        assert score(chosen) == max(map(score, filter(is_disjoint, subsets)))


def test_explosive_rules_run_out_of_steps_and_say_so():
    source = """
    words: {x: {a: {amount: 2}, A: {amount: 3}}}
    rules:
      one: {is: number, match: <x>}
      many: {is: number, op: multiply, match: "<number> <number> <number> <number> <number>?"}
    """
    found = RuleExtractor(parse_as(RuleSet, source)).extract("A " * 30)
    assert found.values
    assert "too ambiguous" in found.warnings[0]


def looping(scale):
    rules = {
        "seed": {"is": "number", "match": "<integer>"},
        "loop": {"is": "number", "match": "<number>", "op": "multiply", "set": {"scale": scale}},
    }
    return RuleExtractor(RuleSet(rules=rules))


def test_a_rule_that_feeds_on_itself_cannot_grow_without_limit():
    found = looping(10**30).extract("7")
    assert found.warnings == []
    assert len(found.values[0].value) < 200


def test_a_rule_that_feeds_on_itself_gives_few_readings():
    model = looping("1.01")
    assert len(ChartParser(Grammar(model.rules, ()), ()).parse(tokenize("7")).matches) < 100
    assert "too ambiguous" in model.extract("7").warnings[0]


def test_repeated_sequences_count_towards_the_size_of_a_grammar():
    rule = {"is": "date", "match": "(a|a) " * 12 + "b " * 12}
    with pytest.raises(InvalidInputError, match="tokens in all"):
        Grammar(RuleSet(rules={f"r{index}": rule for index in range(6)}), None)


@pytest.mark.parametrize(
    ("own", "named"),
    [
        ("shapes: '{year:0}{day}'", "at least one digit"),
        ("shapes: '{hour}', within: {hour: [0, 99]}", "hour from 0 to 24"),
        ("shapes: '{hour}', within: {moon: [0, 9]}", "names no field"),
    ],
)
def test_a_faulty_format_is_named(own, named):
    with pytest.raises(InvalidInputError, match=f"formats.mine: .*{named}"):
        Grammar(parse_as(RuleSet, f"formats: {{mine: {{is: date, {own}}}}}"), None)


def test_any_fields_give_a_value_or_none():
    rng = random.Random(2)
    choices = {name: [own[0], own[len(own) // 2], own[-1]] for name, own in LIMITS.items()} | {
        **{"amount": [0, 1.5, -3, 10**30], "unit": ["year", "week", "hour", "business_day", "kg"]},
        **{
            "grain": ["day", "weekend", "month", "century"],
            "shift": [-1, 0, 9999],
            "sign": [-1, 1],
        },
        **{"anchor": ["context", "topic"], "precision": ["day", "week"], "season": ["WI"]},
        **{"part": ["NI"], "meridiem": ["am", "pm"], "from_end": [True], "easter": [0]},
    }
    rules = {
        f"r{index}": {
            "is": rng.choice(["date", "date", "time", "duration", "set", "money"]),
            "match": str(index),
            "set": {
                own: rng.choice(choices[own]) for own in rng.sample(sorted(choices), index % 6)
            },
        }
        for index in range(1500)
    }
    model = RuleExtractor(RuleSet(rules=rules))
    text = " ; ".join(map(str, range(1500)))
    for reference in (None, date(2024, 2, 29)):
        values = model.find(text, reference)
        assert 500 < len(values) < 1500
        assert all(own.value for own in values)


@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ("{is: date, match: '(a|b'}", "has no ')'"),
        ("{is: date, match: 'a)'}", "closes nothing"),
        ("{is: date, match: 'a?'}", "nothing at all"),
        ("{is: date, match: 'a ()'}", "holds nothing"),
        ("{is: date, match: '~a'}", "starts with `~`"),
        ("{is: date, match: '[a [b]]'}", "nested"),
        ("{is: date, match: 'a > b'}", "out of place"),
        ("{is: date, match: '<lunar>'}", "defines the class <lunar>"),
        ("{is: date, match: '<integer:moon>'}", "names no field"),
        ("{is: date, match: '[a] [b]'}", "op: range"),
        ("{is: part, match: 'a [b]'}", "type of value"),
        ("{is: word, match: a}", "built in"),
        ("{is: date, match: a, set: {month: 13}}", "from 1 to 12"),
        ("{is: date, match: a, set: {moon: 1}}", "no such field"),
        ("{is: date, match: '" + "a " * 25 + "'}", "longer than 24"),
        ("{is: date, match: '" + "(a|b|c) " * 20 + "'}", "5,000 sequences"),
        ("{is: date, match: '" + "(" * 5000 + "'}", "nested more than"),
        ("{is: date, match: 'a" + "~(" * 5000 + "'}", "nested more than"),
    ],
    ids=lambda own: own[:40],
)
def test_a_faulty_rule_is_named(rule, named):
    with pytest.raises(InvalidInputError) as refusal:
        Grammar(parse_as(RuleSet, f"rules: {{mine: {rule}}}"), None)
    assert "rules.mine" in refusal.value.detail
    assert named in refusal.value.detail


def test_business_days_are_counted_one_at_a_time():
    for start in (date(2025, 3, 10) + timedelta(days) for days in range(7)):
        for step in (-1, 1):
            days = (start + timedelta(step * count) for count in range(1, 40))
            working = [day for day in days if day.weekday() < 5]
            counts = range(1, len(working) + 1)
            assert [add_business_days(start, step * count) for count in counts] == working


def test_nth_weekdays_are_those_of_the_month():
    year = [date(2024, 1, 1) + timedelta(days) for days in range(366)]
    for day in year:
        alike = [own for own in year if (own.month, own.weekday()) == (day.month, day.weekday())]
        for from_end, order in ((False, alike), (True, alike[::-1])):
            nth = order.index(day) + 1
            assert nth_weekday(2024, day.month, day.isoweekday(), nth, from_end=from_end) == day


@pytest.mark.parametrize(
    "day", ["1818-03-22", "1954-04-18", "1981-04-19", "2000-04-23", "2024-03-31", "2038-04-25"]
)
def test_easter(day):
    assert easter(int(day[:4])).isoformat() == day
