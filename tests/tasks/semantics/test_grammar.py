import re

import pytest

from syntagma.core.errors import InvalidInputError
from tests.tasks.semantics.models import RESTAURANTS, SHOP, ask, formulas, model_of, value

restaurants, shop = model_of(RESTAURANTS), model_of(SHOP)


def values(model, text):
    return [reading["value"] for reading in ask(model, text)["readings"]]


def test_a_restaurant_serves_meat():
    assert ask(restaurants, "a restaurant serves meat")["readings"] == [
        {
            "formula": "exists x.(Isa(x,Restaurant) & "
            "exists e.(Isa(e,Serving) & Server(e,x) & Served(e,Meat)))",
            "value": True,
        }
    ]


def test_every_restaurant_has_a_menu():
    having = "exists e.(Isa(e,Having) & Haver(e,{}) & Had(e,{}))"
    narrow, wide = ask(restaurants, "Every restaurant has a menu.")["readings"]
    assert narrow == {
        "formula": "all x1.(Isa(x1,Restaurant) -> exists x.(Isa(x,Menu) & "
        f"{having.format('x1', 'x')}))",
        "value": True,
    }
    assert wide["formula"].startswith("exists x1.(Isa(x1,Menu) & all x.(Isa(x,Restaurant) ->")
    assert wide["value"] is False


def test_questions_commands_and_events():
    assert formulas(restaurants, "Does Rio serve meat?")[0].startswith("YNQ(exists e.")
    assert values(restaurants, "Does every restaurant serve meat?") == [False]
    assert values(restaurants, "Serve meat!") == [None]
    assert formulas(restaurants, "Rio serves meat on Friday") == [
        "exists e.(Isa(e,Serving) & Server(e,Rio) & Served(e,Meat) & On(e,Friday))"
    ]


def test_scopes():
    assert len(formulas(restaurants, "every restaurant on a street has a menu")) == 5
    assert values(restaurants, "Rio does not has a menu") == [False, True]
    (shared,) = formulas(restaurants, "a cheap restaurant serves meat and has meat")
    assert shared.count("Restaurant") == 1
    assert all(f.count("Menu") == 2 for f in formulas(restaurants, "a menu has a menu"))


def test_a_quantifier_does_not_swallow_the_noun_that_it_modifies():
    no_rival = r"<(\P Q.-exists z.(P(z) & Q(z))) y y != Acme>"
    question = rf"\x.product(x) & maker(x,{no_rival})"
    assert value(shop, question, formulas=True) == ["Kettle", "Toaster 2"]


def test_too_many_scopings_or_parses_give_a_warning():
    six = "P(" + ",".join(f"<all x Q{n}(x)>" for n in range(6)) + ")"
    result = ask(restaurants, six, formulas=True)
    assert len(result["readings"]) == 120
    assert "first 120 scopings" in result["warnings"][0]
    pairs = model_of(grammar={"S -> S S": "$1 & $2", "S -> 'so'": "true"})
    assert ask(pairs, "so " * 9)["warnings"] == ["Only the first 200 parses, the limit, were read."]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("Which products cost less than 20.5?", ["Café press", "Kettle"]),
        ("how many products cost less than 1,500", 4),
        ("which products cost less than 2", []),
        ("Which products cost more than TOASTER 2?", ["Blender"]),
        ("What is the\r\ncheapest product? 🙂", ["Café press", "Kettle"]),
        ("What’s the price of “cafe\u0301 press”?", [19.9]),
        ("which products come from st clair", ["Café press"]),
        ("How many products come from Acme Ltd.?", 2),
    ],
)
def test_questions_about_a_table(question, expected):
    assert value(shop, question) == expected


def test_cells():
    assert value(shop, "code(Kettle)", formulas=True) == ["007"]
    assert value(shop, "product(x) & -in_stock(x)", formulas=True) == ["Toaster 2"]
    assert value(shop, "sum(product, price)", formulas=True) == 1274.8


def test_labels_keep_namesakes_and_equal_keys_apart():
    model = model_of(
        grammar={"S -> 'orders of' Name": r"count(\x.buyer(x,$2))"},
        tables={
            "customer": {
                "rows": [{"id": 1, "name": "Kim"}, {"id": 2, "name": "Kim"}],
                "label": "name",
                "words": {"name": "Name"},
            },
            "order": {
                "columns": ["id", "buyer"],
                "rows": [[1, 2], [2, 2]],
                "references": {"buyer": "customer"},
            },
        },
    )
    assert values(model, "orders of Kim") == [0, 2]
    assert value(model, "buyer(1)", formulas=True) == ["Kim"]
    assert value(model, "customer(x) & order(x)", formulas=True) == []


@pytest.mark.parametrize(
    ("text", "stop", "reason", "expected"),
    [
        (
            "Which gadgets cost less",
            "gadgets",
            "Word 2, 'gadgets', is not a word",
            ["product", "products"],
        ),
        ("Which products less", "less", "Word 3, 'less', cannot come here", ["come", "cost"]),
        ("Which products cost less than", "", "ends too soon", ["2", "<number>"]),
        (" 🙂 ", " 🙂 ", "has no words", []),
        ("which " * 5000, "which", "limit of 60 words", []),
    ],
    ids=lambda part: str(part)[:12],
)
def test_a_failure_says_where_and_why(text, stop, reason, expected):
    result = ask(shop, text)
    failure = result["failure"]
    assert result["readings"] == []
    assert text[failure["start"] : failure["end"]] == failure["text"] == stop
    assert reason in failure["reason"]
    assert failure["expected"] == expected


def test_meanings_that_do_not_fit_are_dropped():
    grammar = {"S -> 'is' A": "$2(Rio)", "A -> 'odd'": ["3", "Open"], "A -> 'three'": "3"}
    model = model_of(grammar=grammar)
    assert formulas(model, "is odd") == ["Open(Rio)"]
    assert "In S -> 'is' A: The number 3" in ask(model, "is three")["failure"]["reason"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"rule": []}, "rule"),
        ({"rules": []}, "it needs a `grammar`"),
        ({"grammar": {"S -> A B": "$3"}}, "grammar['S -> A B']: $3 is neither bound"),
        ({"grammar": {"S -> A B": None}}, "needs a meaning"),
        ({"grammar": {"S A": "$1"}}, "expected one symbol and then ->"),
        ({"grammar": {"S -> hello": "$1"}}, "Words need quotes"),
        ({"facts": ["P(A)", "P(x)"]}, "facts[1]: A fact is"),
        ({"facts": "P(A)", "rules": "P(x)"}, "rules[0]: Write a rule"),
        ({"facts": "P(A)", "rules": "P(x) -> Q(y)"}, "variable y is in no premise"),
        ({"facts": "P(A)", "rules": "P(x) & -Q(x) -> Q(x)"}, "Q depends on itself"),
        ({"concepts": "A ⊑ P(x)"}, "concepts[0]: P(x) is not a concept"),
        ({"tables": {"t": {"columns": ["a"], "rows": [[1, 2]]}}}, "tables.t: rows[0] has 2 cells"),
        ({"tables": {"t": {"rows": [{"a": 1}], "key": "b"}}}, "no column 'b'"),
        ({"tables": {"t": {"rows": [{"a": None}]}}}, "rows[0]: It needs one value for its key"),
        ({"tables": {"t": {"rows": [{"a": 1, "b": {}}]}}}, "'b' must hold text"),
    ],
)
def test_a_faulty_file_names_the_place(fields, cause):
    with pytest.raises(InvalidInputError, match=re.escape(cause)):
        model_of(**fields)
