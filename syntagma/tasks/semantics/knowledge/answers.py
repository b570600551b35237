"""The value of a formula in a knowledge base, as a caller is given it."""

from collections.abc import Iterable, Iterator

from typing_extensions import TypedDict

from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.knowledge.chaining import BackwardChaining, ForwardChaining, ground
from syntagma.tasks.semantics.knowledge.checking import Checker
from syntagma.tasks.semantics.knowledge.definition import Chaining
from syntagma.tasks.semantics.knowledge.facts import Fact, Pattern, Predicate, Row, predicate_of
from syntagma.tasks.semantics.knowledge.rules import uses
from syntagma.tasks.semantics.logic.limits import LimitError, Steps
from syntagma.tasks.semantics.logic.terms import (
    INCLUSIONS,
    SPEECH_ACTS,
    Constant,
    Individual,
    Lambda,
    Term,
    apply,
    arguments_of,
    can_be_true,
    operands,
    operator_of,
    subterms,
)
from syntagma.tasks.semantics.logic.writing import write_formula

MAX_STEPS = 2_000_000
MAX_INFERENCES = 100
_MAX_WARNINGS = 10

Value = bool | int | float | str | list[Individual] | list[list[Individual]] | None


class SemanticsInference(TypedDict):
    """A fact that a rule gave, with those of the rule's premises that are plain facts."""

    fact: str
    rule: str
    premises: list[str]


class Inquiry:
    """Answers the readings of one text, which share a limit on steps and what has been proved."""

    def __init__(self, knowledge: KnowledgeBase, chaining: Chaining | None = None) -> None:
        self._knowledge, self._world = knowledge, knowledge.world
        self._steps = Steps(
            "Evaluation (model checking, backward chaining and the tableau)",
            MAX_STEPS,
            "Tie each variable to a predicate, or ask for less at once.",
        )
        self._source: ForwardChaining | BackwardChaining
        if (chaining or knowledge.chaining) is Chaining.FORWARD:
            self._source = knowledge.closure
        else:
            self._source = BackwardChaining(
                self._world, knowledge.facts, knowledge.rules, self._steps
            )
        self._consulted: dict[Fact, None] = {}
        self._reported: set[Predicate] = set()  # finding a similar name is slow

    def match(self, predicate: Predicate, pattern: Pattern, steps: Steps) -> list[Row]:
        rows = self._source.match(predicate, pattern, steps)
        if predicate in self._knowledge.rules.concluding and len(self._consulted) <= MAX_INFERENCES:
            derived = ((predicate, row) for row in rows if (predicate, row) in self._source.reasons)
            self._consulted.update(dict.fromkeys(derived))
        return rows

    def value(self, term: Term) -> Value:
        self._consulted = {}
        if operator_of(term) == "IMP":
            return None
        try:
            return self._value(_content(term), Checker(self._world, self, self._steps))
        except RecursionError:
            raise LimitError(
                "The formula and the rules that it needs are nested past the limit of the stack. "
                "Use forward chaining, or flatter formulas."
            ) from None

    def _value(self, term: Term, checker: Checker) -> Value:
        if isinstance(term, Lambda) and isinstance(term.body, Lambda):
            rows = [self._shown(row) for row in checker.rows(term, {})]
            return sorted(rows, key=lambda row: list(map(_order, row)))
        if self._is_statement(term):
            return checker.holds(term, {})
        values = sorted(self._shown(checker.members(term, {})), key=_order)
        if operator_of(term) in (None, "argmax", "argmin") or len(values) > 1:
            return values
        return values[0] if values else None

    def _is_statement(self, term: Term) -> bool:
        """`price(kettle)` asks for values if only `price` with two arguments is known."""
        predicate = predicate_of(term)
        if predicate is None or predicate in self._world.predicates:
            return can_be_true(term)
        is_name = isinstance(term, Constant) and term.value in self._world.individuals
        return not is_name and (predicate.name, predicate.arity + 1) not in self._world.predicates

    def _shown(self, values: Iterable[Individual]) -> list[Individual]:
        return [self._knowledge.tables.labels.get(value, value) for value in values]

    def inferences(self) -> list[SemanticsInference]:
        """How the derived facts follow that the last value consulted. One more than the limit."""
        explained: dict[Fact, SemanticsInference] = {}
        pending = list(reversed(self._consulted))
        while pending and len(explained) <= MAX_INFERENCES:
            if (fact := pending.pop()) in explained or fact not in self._source.reasons:
                continue
            rule, bindings = self._source.reasons[fact]
            premises = [
                (predicate, row)
                for atom in operands(rule.premise, "&")
                if (predicate := predicate_of(atom))
                and len(row := ground(arguments_of(atom), bindings)) == predicate.arity
            ]
            written = list(map(_written, premises))
            explained[fact] = {"fact": _written(fact), "rule": rule.text, "premises": written}
            pending += reversed(premises)
        return list(explained.values())

    def unknown_names(self, term: Term) -> Iterator[str]:
        """Warnings, since a misspelt name would otherwise only make a formula false."""
        if operator_of(term) == "IMP":
            return
        term, world = _content(term), self._world
        used = [predicate for predicate, _ in uses(term, is_value=not self._is_statement(term))]
        names: list[Term] = []
        concepts: set[str] = set()
        for part in subterms(term):
            if predicate_of(part):
                names += arguments_of(part)
            elif operator_of(part) in INCLUSIONS:
                concepts |= {str(c.value) for c in subterms(part) if isinstance(c, Constant)}
        for name in sorted(concepts):
            if not any(Predicate(name, arity) in world.predicates for arity in (1, 2)):
                yield f"No axiom mentions the concept or role {name[:60]!r}."
        unknown = [used for used in dict.fromkeys(used) if used not in world.predicates]
        for predicate in unknown[:_MAX_WARNINGS]:
            if predicate not in self._reported:
                self._reported.add(predicate)
                yield self._knowledge.describe_unknown(predicate)
        texts = [n.value for n in names if isinstance(n, Constant) and isinstance(n.value, str)]
        absent = [text for text in dict.fromkeys(texts) if text not in world.individuals]
        yield from (f"No fact mentions {text[:60]!r}." for text in absent[:_MAX_WARNINGS])


def _content(term: Term) -> Term:
    is_act = operator_of(term) in SPEECH_ACTS and len(arguments_of(term)) == 1
    return arguments_of(term)[0] if is_act else term


def _order(value: Individual) -> tuple[bool, Individual]:
    return isinstance(value, str), value


def _written(fact: Fact) -> str:
    predicate, row = fact
    return write_formula(apply(Constant(predicate.name), *map(Constant, row)))
