import random
from itertools import product

import pytest

from syntagma.core.operation import Call
from syntagma.tasks.semantics.logic.reading import read_formula
from syntagma.tasks.semantics.logic.writing import write_formula
from syntagma.tasks.semantics.operations import SEMANTICS, SemanticsOptions
from tests.tasks.semantics.models import ask, formulas, model_of, reason, value

TASTES = model_of(
    facts=[
        "Likes(Matthew,Med) & Likes(Franco,Frasca)",
        "Likes(Katie,Med) & Likes(Katie,Rio) & Likes(Caroline,Med) & Likes(Caroline,Rio)",
        "Person(Matthew) & Person(Franco) & Person(Katie) & Person(Caroline)",
    ]
)
NAMES = ["ann", "bob", "cyd"]
ARITIES = {"tall": 1, "rich": 1, "sees": 2, "gives": 3}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("∀x.Likes(Katie,x) ⇔ Likes(Caroline,x)", True),
        ("¬∀x.Person(x) ⇒ Likes(x,Frasca)", True),
        ("Likes(Matthew,Frasca)", False),
        ("Likes(?who,Rio)", ["Caroline", "Katie"]),
        ("Likes(Katie)", ["Med", "Rio"]),
        ("Likes(x,y) & -Likes(Katie,y)", [["Franco", "Frasca"]]),
        (r"count(\x.Likes(x,Med))", 3),
        (r"argmax(Person, \x.count(Likes(x)))", ["Caroline", "Katie"]),
        (r"average(Person, \x.count(Likes(x)))", 1.5),
        ("iota x.Likes(x,Frasca)", "Franco"),
        ("iota x.Likes(x,Med)", None),
        ("plus(0.1,0.2) = 0.3", True),
        ("divide(1,0)", None),
        ("Katie < 3", False),
        pytest.param("0" * 5000 + "7 = 7", True, id="zeros"),
        ("exists ?who.Likes(?who,Rio) & Likes(?who,Med)", True),
        ("Likes(<exists ?who Person(?who)>,Frasca)", True),
    ],
)
def test_values(formula, expected):
    result = ask(TASTES, formula)
    assert [reading["value"] for reading in result["readings"]] == [expected]
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("∃x.P(x) ∧ Q(x)", "exists x.(P(x) & Q(x))"),
        ("exists x.P(x) & Q(a1)", "(exists x.P(x) & Q(a1))"),
        ("exists y.P(y) & Q(y) -> R(x)", "(exists y.(P(y) & Q(y)) -> R(x))"),
        ("∀x∃y(P(x,y))", "all x.exists y.P(x,y)"),
        (r"\x.man(x)(john)", r"(\x.man(x))(john)"),
        (r"\x.$1($2)(x)", r"\x.$1($2,x)"),
        ("P(“New York”, 'x', -2.5, birth-year, 'and')", 'P("New York","x",-2.5,birth-year,"and")'),
        ("A ⊓ ∃r.B ⊑ ∀r.⊥", "((A & exists r.B) [= all r.false)"),
        ("f(x) ≠ 2 ∨ f(x) ≥ 3", "(-(f(x) = 2) | (f(x) >= 3))"),
    ],
)
def test_notation(text, written):
    assert write_formula(read_formula(text)) == written
    assert read_formula(written) == read_formula(text)


def test_reduction_renames_what_would_be_captured():
    assert formulas(TASTES, r"\y.(\x.exists y.Likes(x,y))(y)") == [r"\y.exists y1.Likes(y,y1)"]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("Likes(Katie,", "At character 13 of the formula, expected a name"),
        ("Likes(New York,Rio)", "in quotes"),
        ("", "found the end"),
        ("__import__('os').getcwd()", "found '.'"),
        (r"Person(Katie) & \x.Person(x)", "needs what is true or false"),
        ("sum(Person)", "takes 2 arguments"),
        ("Person($1)", "belong in the meanings"),
        (r"(\x.x(x))(\x.x(x))", "Reduction needs more than the limit of 300,000 steps"),
        (r"(\x.f(x(x)))(\x.f(x(x)))", "limit of 80 levels"),
        ("(" * 500 + "P" + ")" * 500, "limit of 80 levels"),
        ("-" * 500 + "P", "limit of 80 levels"),
        (r"(\x.f(x,x,x,x))(" * 8 + "A" + ")" * 8, "limit of 5,000 symbols"),
        ("P & " * 3000 + "P", "limit of 10,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_faulty_formulas(formula, cause):
    assert cause in reason(TASTES, formula)


def test_a_faulty_text_leaves_the_others_answered():
    texts = ["Likes(", "Person(Katie)", "-" * 500 + "P", "sum(Person)"]
    results = SEMANTICS.run(Call(TASTES, SemanticsOptions(), None), texts)
    codes = [result["failure"] and result["failure"]["code"] for result in results]
    assert codes == ["invalid_formula", None, "work_limit", "invalid_formula"]
    assert results[1]["readings"][0]["value"] is True
    assert results[0]["warnings"] == [results[0]["failure"]["reason"]]


def test_model_checking_is_bounded(monkeypatch):
    monkeypatch.setattr("syntagma.tasks.semantics.knowledge.answers.MAX_STEPS", 5000)
    formula = "all a b c d e f.(a = b | a != b | Person(c) | Person(d) | Likes(e,f))"
    assert "limit of 5,000 steps" in reason(TASTES, formula)


@pytest.mark.parametrize(
    "formula", [r"num(y) & sum(num, \x.y) < 0", r"num(y) & (\x.num(x)) >= minus(0,y)"]
)
def test_going_through_a_large_set_counts_as_steps(formula, monkeypatch):
    monkeypatch.setattr("syntagma.tasks.semantics.knowledge.answers.MAX_STEPS", 15_000)
    model = model_of(tables={"num": {"columns": ["n"], "rows": list(range(1000))}})
    assert "limit of 15,000 steps" in reason(model, formula)


def test_misspelt_names_are_reported():
    warnings = ask(TASTES, "Like(Katy,Med)")["warnings"]
    assert "Did you mean Likes/2?" in warnings[0]
    assert warnings[1] == "No fact mentions 'Katy'."


def test_a_misspelt_predicate_is_looked_up_once_for_all_readings(monkeypatch):
    asked = []
    monkeypatch.setattr(TASTES.knowledge, "describe_unknown", lambda own: asked.append(own) or "")
    assert len(formulas(TASTES, "Like(<all x Person(x)>, <exists y Person(y)>)")) == 2
    assert asked == [("Like", 2)]


def random_formula(rng, variables, depth):
    terms = [*variables, *variables, *NAMES]
    kind = rng.choice(["atom", "-", "binary", "binary", "quantifier", "quantifier", "lambda"])
    if depth == 0 or kind == "atom":
        if rng.random() < 0.2:
            return f"({rng.choice(terms)} {rng.choice(['=', '!='])} {rng.choice(terms)})"
        name = rng.choice(list(ARITIES))
        return f"{name}({','.join(rng.choices(terms, k=ARITIES[name]))})"
    if kind == "-":
        return "-" + random_formula(rng, variables, depth - 1)
    if kind == "binary":
        first, *others = (
            random_formula(rng, variables, depth - 1) for _ in range(rng.randint(2, 3))
        )
        rest = "".join(f" {rng.choice(['&', '&', '|', '->', '<->'])} {each}" for each in others)
        return f"({first}{rest})"
    variable = rng.choice("xyz")
    body = random_formula(rng, [*variables, variable], depth - 1)
    if kind == "lambda":
        return f"((\\{variable}.{body})({rng.choice(terms)}))"
    return f"{rng.choice(['exists', 'all'])} {variable}.({body})"


@pytest.mark.parametrize("seed", range(8))
def test_formulas_agree_with_nltk(seed):
    sem = pytest.importorskip("nltk.sem")
    rng = random.Random(seed)
    relations = {
        name: {row for row in product(NAMES, repeat=arity) if rng.random() < 0.45}
        or {("ann",) * arity}
        for name, arity in ARITIES.items()
    }
    facts = [f"{name}({','.join(row)})" for name, rows in relations.items() for row in sorted(rows)]
    ours = model_of(facts=facts, individuals=NAMES)
    theirs = sem.Model(
        set(NAMES), sem.Valuation([*zip(NAMES, NAMES, strict=True), *relations.items()])
    )

    def holds(text, **bindings):
        expression = sem.Expression.fromstring(text).simplify()
        return theirs.satisfy(expression, sem.Assignment(set(NAMES), list(bindings.items())))

    for _ in range(25):
        text = random_formula(rng, [], 3)
        (reading,) = ask(ours, text)["readings"]
        assert reading["value"] is holds(text), text
        assert holds(reading["formula"]) is reading["value"], text
        assert str(sem.Expression.fromstring(reading["formula"])) == reading["formula"]
        question = random_formula(rng, ["x", "y"], 3)
        expected = [[x, y] for x in NAMES for y in NAMES if holds(question, x=x, y=y)]
        assert value(ours, rf"\x y.({question})") == expected, question
