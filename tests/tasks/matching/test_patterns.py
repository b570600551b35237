"""Patterns as the library's users send them, with the bundled models."""

import pytest

import syntagma
from syntagma.core.errors import InvalidInputError, SyntagmaError, TooLargeError
from syntagma.core.work import Supervisor, supervised
from syntagma.tasks.matching.attributes import Sentence
from syntagma.tasks.matching.cascade import Cascade
from syntagma.tasks.matching.definition import MatchRule
from syntagma.tasks.matching.rules import Rules


def matches(text, *rules):
    patterns = [
        {"label": "x", **(own if isinstance(own, dict) else {"pattern": own})} for own in rules
    ]
    return syntagma.match([text], patterns=patterns or None)[0]["matches"]


def texts_of(spans):
    return [span["text"] for span in spans]


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        (r"/#?[A-Z]{2}-\d+/", "See #AB-10492, XAB-1, ab-2 and (CD-7).", ["#AB-10492", "CD-7"]),
        (r"ticket /(?i)inc\d+/", "Ticket INC0012345 is open.", ["Ticket INC0012345"]),
        (r"/.+-\d+/", "Send us AB-1 today", ["AB-1"]),
        (r"/[A-Z]{2}\d \d[A-Z]{2}/", "It is at LS1\r\n4AP now.", ["LS1\r\n4AP"]),
        (r"(/v\d\.\d/ ,?)+", "Try v1.2, v1.3 next", ["v1.2, v1.3"]),
        ("a / b / c", "Pick a/b/c now.", ["a/b/c"]),
        ("/usr/bin", "Look in /usr/bin first.", ["/usr/bin"]),
        ("[lemma=/UN.*able/]", "It is unreadable, not unread.", ["unreadable"]),
        ({"words": ["McDonald's"], "compare": "text"}, "I ate at McDonald’s.", ["McDonald’s"]),
        ("[text=Café is=alpha shape=Xxxx]", "Meet at Cafe\u0301 Nero.", ["Cafe\u0301"]),
        ([{"ENT_TYPE": "", "IS_ALPHA": True}], "We like New York.", ["We", "like"]),
    ],
)
def test_what_a_pattern_matches(rule, text, expected):
    assert texts_of(matches(text, rule)) == expected


def test_a_regular_expression_can_be_a_group():
    (match,) = matches("Order AB-10492 is late.", r"order code:/\w\w-\d+/")
    assert match["groups"]["code"]["text"] == "AB-10492"


def test_the_earliest_rule_wins_a_tie_between_a_list_and_a_pattern():
    rules = [
        {"pattern": "[is=alpha] tea", "id": "pattern"},
        {"words": ["green tea"], "id": "lower"},
        {"words": ["green tea"], "id": "text", "compare": "text"},
    ]
    for first in range(3):
        (match,) = matches("green tea", *rules[first:], *rules[:first])
        assert match["id"] == rules[first]["id"]


def test_a_phrase_that_is_listed_many_times_is_found_once():
    rule = MatchRule(label="x", words={str(number): ["tea"] for number in range(1000)})
    (found,) = Cascade(Rules([rule], "patterns")).run(Sentence(["Tea"], [True]), [])
    assert found.entry.id == "0"


def test_a_list_can_be_stopped_within_a_sentence():
    class Stopping(Supervisor):
        def check(self):
            raise TimeoutError

    cascade = Cascade(Rules([MatchRule(label="x", words=["tea"])], "patterns"))
    with supervised(Stopping()), pytest.raises(TimeoutError):
        list(cascade.find(Sentence(["milk"] * 1000, [True] * 1000), []))


def test_warnings_about_values_are_passed_on():
    texts, patterns = ["It is due on 30 February 2025."], [{"label": "x", "pattern": "<date>"}]
    expected = syntagma.values(texts)[0]["warnings"]
    assert syntagma.match(texts, patterns=patterns)[0]["warnings"] == expected != []


def test_steps_are_counted_while_the_rules_are_read_and_include_arcs():
    with pytest.raises(TooLargeError, match="10,000 steps"):
        matches("a", *["[" + ">[] " * 1000 + "]"] * 10, "(never read")


def nested(depth):
    return [nested(depth - 1)] if depth else []


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (["lemma=buy"], "In YAML, put quotes around"),
        ([{"LOWER": nested(400)}], "must be text"),
        ([{"TEXT": 10**30}], "must be text"),
        ([{"IS_ALPHA": "false"}], "must be true or false"),
        ([{}] * 1001, "up to 1,000 tokens"),
        ({"words": "tea"}, "give a list"),
        ("<DATE>", "as in <date>"),
        (r"/(?=a)a/", "look-around"),
    ],
)
def test_a_fault_is_named(rule, cause):
    with pytest.raises(SyntagmaError, match=cause):
        matches("a", rule)


def test_regular_expressions_share_one_limit_on_size():
    assert texts_of(matches("ab", r"/(?P<a>\w{150})/", "/(?P<a>ab)/")) == ["ab"]
    with pytest.raises(InvalidInputError, match="limit of 10 MB"):
        matches("ab", r"/\w{150}a/", r"/\w{150}b/")


@pytest.mark.parametrize(
    ("text", "hyponyms"),
    [
        ("Lenders such as the Bank of Japan raised rates.", ["Bank of Japan"]),
        ("After the storm, schools and other public buildings closed.", ["schools"]),
        ("The hotel has amenities, such as a pool, and guests love it.", ["pool"]),
        ("Bring warm clothing such as hats, gloves, etc.", ["hats", "gloves"]),
        ("We sell shoes, boots & other footwear.", ["shoes", "boots"]),
    ],
)
def test_where_a_list_of_hyponyms_starts_and_ends(text, hyponyms):
    (match,) = (own for own in matches(text) if own["label"] == "hyponymy")
    assert texts_of(match["captures"]["hyponym"]) == hyponyms
