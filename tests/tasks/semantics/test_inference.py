import random
from itertools import product

import pytest

from syntagma.core.errors import InvalidInputError
from tests.tasks.semantics.models import ask, model_of, reason, value

each_chaining = pytest.mark.parametrize("chaining", ["forward", "backward"])
CUISINES = [
    "Italian ≡ Restaurant ⊓ ∃cuisine.ItalianFood",
    "Vegetarian ≡ Restaurant ⊓ ∃cuisine.Veg ⊓ ∀cuisine.Veg",
    "Moderate ⊑ Restaurant",
    "IlFornaio ⊑ Moderate ⊓ ∃cuisine.ItalianFood",
]


@each_chaining
def test_rules_lead_from_premises_to_conclusions_only(chaining):
    rule = "Vegetarian(x) ⇒ Serves(x,Veg)"
    model = model_of(facts=["Vegetarian(Leaf)", "Serves(Rio,Veg)"], rules=[rule], chaining=chaining)
    (reading,) = ask(model, "Serves(Leaf,Veg)", explain=True)["readings"]
    assert reading["value"] is True
    assert reading["inferences"] == [
        {"fact": "Serves(Leaf,Veg)", "rule": rule, "premises": ["Vegetarian(Leaf)"]}
    ]
    assert value(model, "Vegetarian(Rio)") is False


@pytest.mark.parametrize("seed", range(10))
def test_chaining_agrees_with_applying_every_rule_to_every_individual(seed):
    rng = random.Random(seed)
    nodes, names = ["A1", "B1", "C1", "D1"], ["edge", "near", "far"]
    known = {("edge", *rng.choices(nodes, k=2)) for _ in range(5)}
    rules = [("near", "xy", [("edge", "xy")]), ("far", "xy", [("near", "xz"), ("edge", "zy")])]
    for _ in range(3):
        premises = [
            (rng.choice(names), pair) for pair in rng.choice([["xz", "zy"], ["yx"], ["xx", "zy"]])
        ]
        rules.append((rng.choice(names[1:]), rng.choice(["xy", "yx", "xx"]), premises))
    written = []
    for head, (a, b), premises in rules:
        body = " & ".join(f"{name}({c},{d})" for name, (c, d) in premises)
        body = f"exists z.({body})" if rng.random() < 0.5 else body
        written.append(f"{body} -> {head}({a},{b})")
    facts = [f"{name}({a},{b})" for name, a, b in sorted(known)]
    model = model_of(facts=facts, rules=[*written, "near(x,y) & -far(x,y) -> only(x,y)"])

    before = None
    while before != known:
        before = set(known)
        for (head, pair, premises), row in product(rules, product(nodes, repeat=3)):
            at = dict(zip("xyz", row, strict=True))
            if all((name, at[c], at[d]) in known for name, (c, d) in premises):
                known.add((head, at[pair[0]], at[pair[1]]))
    known |= {
        ("only", a, b) for name, a, b in known if name == "near" and ("far", a, b) not in known
    }
    for name, chaining in product(["near", "far", "only"], ["forward", "backward"]):
        rows = sorted([a, b] for own, a, b in known if own == name)
        assert value(model, f"{name}(x,y)", chaining=chaining) == rows
        for node in nodes:
            assert value(model, f"{name}(x,{node})", chaining=chaining) == [
                a for a, b in rows if b == node
            ]


def test_backward_chaining_follows_a_long_chain_without_deriving_everything():
    model = model_of(
        facts=[f"next({n},{n + 1})" for n in range(1500)],
        rules=["next(x,y) -> before(x,y)", "next(x,y) & before(y,z) -> before(x,z)"],
        chaining="backward",
    )
    assert value(model, "before(0,1500)") is True
    assert value(model, "before(1400,3)") is False


def test_endless_rules_meet_a_limit(monkeypatch):
    monkeypatch.setattr("syntagma.tasks.semantics.knowledge.answers.MAX_STEPS", 5000)
    monkeypatch.setattr("syntagma.tasks.semantics.knowledge.base.MAX_FORWARD_STEPS", 5000)
    model = model_of(facts=["num(0)"], rules=["num(x) & y = plus(x,1) -> num(y)"])
    with pytest.raises(InvalidInputError, match=r"Forward chaining.*limit of 5,000 steps"):
        ask(model, "num(x)")
    assert "limit of 5,000 steps" in reason(model, "num(x)", chaining="backward")


def test_backward_chaining_has_a_limit_on_depth():
    model = model_of(facts=["P0(A)"], rules=[f"P{n}(x) -> P{n + 1}(x)" for n in range(40)])
    assert value(model, "P40(A)") is True
    assert "limit of 30 predicates" in reason(model, "P40(A)", chaining="backward")


def test_subsumption():
    model = model_of(concepts=CUISINES)
    assert value(model, "IlFornaio ⊑ Italian") is True
    assert value(model, "IlFornaio [= Vegetarian") is False
    assert value(model, "Vegetarian & exists cuisine.-Veg [=] false") is True
    assert "'Italien'" in ask(model, "IlFornaio ⊑ Italien")["warnings"][0]
    weakened = model_of(concepts=[CUISINES[0].replace("≡", "⊑"), *CUISINES[1:]])
    assert value(weakened, "IlFornaio ⊑ Italian") is False


@each_chaining
def test_concepts_classify_the_individuals(chaining):
    facts = [
        "Moderate(Roma) & Restaurant(Leaf) & cuisine(Roma,Pasta) & ItalianFood(Pasta)",
        "cuisine(Roma,Salad) & cuisine(Leaf,Salad) & Veg(Salad)",
    ]
    model = model_of(concepts=CUISINES, facts=facts, chaining=chaining)
    assert value(model, "Italian(x)") == ["Roma"]
    assert value(model, "Vegetarian(x)") == ["Leaf"]


def test_the_tableau_ends_on_cycles_and_skips_choices_that_do_not_matter():
    others = [f"Thing ⊑ A{n} ⊔ B{n}" for n in range(60)]
    model = model_of(concepts=["Person ⊑ Thing ⊓ ∃parent.Person", *others])
    assert value(model, "Person ⊑ ∃parent.∃parent.Thing") is True
    assert value(model, "Person ⊑ ∀parent.Thing") is False
    deep = model_of(concepts=[f"C{n} ⊑ ∃r.C{n + 1}" for n in range(120)])
    assert "limit of 100 roles" in reason(deep, "C0 ⊑ ⊥")


BASIC = ["A", "B", "C", "∃r.A", "∃r.B", "∃r.¬A", "∃r.(B ⊓ C)"]
FILLERS = {3: lambda t: t[0], 4: lambda t: t[1], 5: lambda t: not t[0], 6: lambda t: t[1] and t[2]}


def random_concept(rng, depth):
    """Its text, and its truth in a type, which gives a truth value to each of BASIC."""
    if depth == 0:
        at = rng.randrange(len(BASIC) + 1)
        return ("∀r.A", lambda t: not t[5]) if at == len(BASIC) else (BASIC[at], lambda t: t[at])
    (left, in_left), (right, in_right) = (random_concept(rng, rng.randrange(depth)) for _ in "ab")
    return rng.choice(
        [
            (f"({left} ⊓ {right})", lambda t: in_left(t) and in_right(t)),
            (f"({left} ⊔ {right})", lambda t: in_left(t) or in_right(t)),
            (f"¬({left})", lambda t: not in_left(t)),
        ]
    )


def test_the_tableau_agrees_with_type_elimination():
    rng, outcomes = random.Random(0), []
    for _ in range(40):
        axioms = [(random_concept(rng, rng.randrange(3)), random_concept(rng, 2)) for _ in range(3)]
        types = [
            t
            for t in product([False, True], repeat=len(BASIC))
            if all(wider(t) or not narrower(t) for (_, narrower), (_, wider) in axioms)
        ]
        before = None
        while before != types:  # drop each type that lacks a successor for one of its ∃
            before = types
            offers = {frozenset(at for at, fills in FILLERS.items() if fills(t)) for t in before}
            needs = [frozenset(at for at in FILLERS if t[at]) for t in before]
            types = [
                t
                for t, own in zip(before, needs, strict=True)
                if own == frozenset().union(*(offer for offer in offers if offer <= own))
            ]
        model = model_of(concepts=[f"{left} ⊑ {right}" for (left, _), (right, _) in axioms])
        for _ in range(8):
            (left, narrower), (right, wider) = random_concept(rng, 2), random_concept(rng, 2)
            outcomes.append(all(wider(t) for t in types if narrower(t)))
            assert value(model, f"{left} ⊑ {right}") is outcomes[-1]
    assert 0.15 < sum(outcomes) / len(outcomes) < 0.85
