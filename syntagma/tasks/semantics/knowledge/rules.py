"""Rules, and the order in which they apply: whatever a rule denies or counts is settled first."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.semantics.knowledge.facts import Predicate, predicate_of
from syntagma.tasks.semantics.knowledge.tableau import Concept, conjuncts
from syntagma.tasks.semantics.logic.terms import (
    AGGREGATES,
    CONNECTIVES,
    INCLUSIONS,
    QUANTIFIERS,
    RESTRICTIONS,
    SPEECH_ACTS,
    Constant,
    FormulaError,
    Lambda,
    Term,
    Variable,
    apply,
    arguments_of,
    binder_of,
    operands,
    operate,
    operator_of,
)


@dataclass(frozen=True, eq=False)
class Rule:
    text: str
    premise: Term
    predicate: Predicate  # with `arguments`, the conclusion
    arguments: tuple[Term, ...]


def rules_in(formula: Term, text: str) -> Iterator[Rule]:
    """One rule for each conclusion. Free variables stand for every individual."""
    while operator_of(formula) == "all":
        formula = binder_of(formula).body
    if operator_of(formula) != "->":
        raise FormulaError("Write a rule as `premises -> conclusion`.")
    premise, conclusions = arguments_of(formula)
    for conclusion in operands(conclusions, "&"):
        predicate, arguments = predicate_of(conclusion), arguments_of(conclusion)
        if not predicate or not all(isinstance(part, Variable | Constant) for part in arguments):
            raise FormulaError("A conclusion must be a predicate of variables and constants.")
        if unbound := conclusion.free - premise.free:
            raise FormulaError(f"The conclusion's variable {min(unbound)} is in no premise.")
        yield Rule(text, premise, predicate, arguments)


def rules_of_inclusion(narrower: Concept, wider: Concept, text: str) -> Iterator[Rule]:
    """Whatever the facts put in the narrower concept is in each name that the wider requires."""
    for part in conjuncts(wider):
        if part.kind == "name":
            yield Rule(text, _membership(narrower, 0), Predicate(part.name, 1), (Variable("x0"),))


def _membership(concept: Concept, level: int) -> Term:
    member, related = Variable(f"x{level}"), Variable(f"x{level + 1}")
    if concept.kind in ("name", "-"):
        atom = apply(Constant(concept.name), member)
        return atom if concept.kind == "name" else operate("-", atom)
    if concept.kind in ("&", "|"):
        if not concept.parts:
            return operate("=", member, member) if concept.kind == "&" else operate("false")
        return operate(concept.kind, *(_membership(part, level) for part in concept.parts))
    quantifier, link = ("exists", "&") if concept.kind == RESTRICTIONS["exists"] else ("all", "->")
    role = apply(Constant(concept.name), member, related)
    body = operate(link, role, _membership(concept.parts[0], level + 1))
    return operate(quantifier, Lambda(related.name, body))


def uses(term: Term, *, is_value: bool = False) -> Iterator[tuple[Predicate, bool]]:
    """Each predicate that the term consults, and whether more of its facts can only help."""
    name, arguments = operator_of(term), arguments_of(term)
    if isinstance(term, Lambda):
        yield from uses(term.body)
    elif (predicate := predicate_of(term)) and (arguments or not is_value):
        yield Predicate(predicate.name, predicate.arity + is_value), not is_value
    if name in INCLUSIONS:
        return
    takes_formulas = name in (*CONNECTIVES, *QUANTIFIERS, *SPEECH_ACTS)
    for position, part in enumerate(arguments):
        is_set_or_measure = position < (2 if name in AGGREGATES else name == "count")
        if is_set_or_measure and isinstance(part, Constant):
            yield Predicate(str(part.value), position + 1), False
        elif is_set_or_measure and position and isinstance(part, Lambda):
            yield from ((used, False) for used, _ in uses(part.body, is_value=True))
        else:
            for used, helps in uses(part, is_value=not takes_formulas):
                yield used, helps and name in ("&", "|", "exists")


class RuleSet:
    """A stratum holds the predicates that depend on one another."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.concluding: dict[Predicate, list[Rule]] = {}
        for rule in rules:
            self.concluding.setdefault(rule.predicate, []).append(rule)
        needs = {
            predicate: [used for rule in own for used, _ in uses(rule.premise)]
            for predicate, own in self.concluding.items()
        }
        self.stratum_of = _strata(needs)
        self.strata: list[list[Rule]] = [[] for _ in set(self.stratum_of.values())]
        for rule in rules:
            self.strata[self.stratum_of[rule.predicate]].append(rule)

    def paradoxes(self) -> Iterator[Rule]:
        """The rules that deny or count what depends on their own conclusion."""
        for stratum, rules in enumerate(self.strata):
            for rule in rules:
                settled = (used for used, helps in uses(rule.premise) if not helps)
                if any(self.stratum_of.get(used) == stratum for used in settled):
                    yield rule

    def check(self) -> None:
        for rule in self.paradoxes():
            raise InvalidInputError(
                f"rules: in {rule.text[:80]!r}, {rule.predicate.name} depends on itself through a "
                "negation, `all`, a function or a set. Such a rule has no single meaning."
            )


def _strata(needs: dict[Predicate, list[Predicate]]) -> dict[Predicate, int]:
    """Numbers the strongly connected components, so that each follows those that it needs."""
    if not needs:
        return {}
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    index = {predicate: number for number, predicate in enumerate(needs)}
    edges: Collection[tuple[int, int]] = [
        (index[own], index[used]) for own in needs for used in (own, *needs[own]) if used in index
    ]
    graph = coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))))
    component = connected_components(graph, connection="strong")[1].tolist()
    sorter = TopologicalSorter[int](dict.fromkeys(component, ()))
    for own, used in edges:
        if component[own] != component[used]:
            sorter.add(component[own], component[used])
    rank = {own: number for number, own in enumerate(sorter.static_order())}
    return {predicate: rank[component[number]] for predicate, number in index.items()}
