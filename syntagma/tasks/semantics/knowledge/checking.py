"""Model checking. Variables are bound from the facts where possible, and not by trying everything.

A term in the place of an argument stands for a set of values: `price(x)` for each `y` with
`price(x,y)`. A formula about it holds if it holds for one of them.
"""

import operator
from collections.abc import (
    Callable,
    Collection,
    Container,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
    Sized,
)
from dataclasses import dataclass
from itertools import product

from syntagma.tasks.semantics.knowledge.facts import Predicate, Row, Source, predicate_of
from syntagma.tasks.semantics.knowledge.functions import aggregate, calculate
from syntagma.tasks.semantics.knowledge.tableau import Terminology
from syntagma.tasks.semantics.logic.limits import Steps
from syntagma.tasks.semantics.logic.reduction import reduce
from syntagma.tasks.semantics.logic.terms import (
    ARITHMETIC,
    FUNCTIONS,
    INCLUSIONS,
    Application,
    Constant,
    FormulaError,
    Individual,
    Lambda,
    Term,
    Variable,
    apply,
    arguments_of,
    binder_of,
    can_be_true,
    fresh,
    operands,
    operate,
    operator_of,
)
from syntagma.tasks.semantics.logic.writing import write_formula

Bindings = Mapping[str, Individual]
Values = Collection[Individual]

_ORDERS: dict[str | None, Callable[..., bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class World:
    individuals: Collection[Individual]
    predicates: Collection[Predicate]
    terminology: Terminology


class Checker:
    def __init__(self, world: World, source: Source, steps: Steps) -> None:
        self._world, self._source, self._steps = world, source, steps
        # Keyed by identity, which is quicker to hash. Each entry keeps its term alive.
        self._values: dict[object, tuple[Term, Values]] = {}
        self._plans: dict[object, tuple[Term, list[Term]]] = {}
        self._rewritten: dict[int, tuple[Term, Term]] = {}

    def holds(self, formula: Term, bindings: Bindings) -> bool:
        return next(self._search(formula, bindings), None) is not None

    def solve(self, formula: Term, bindings: Bindings) -> Iterator[Bindings]:
        """Each way to bind all the formula's other free variables so that it holds."""
        if formula.free <= bindings.keys():
            return iter([bindings] if self.holds(formula, bindings) else [])
        return self._search(formula, bindings)

    def rows(self, question: Lambda, bindings: Bindings) -> Collection[Row]:
        """The tuples of individuals that a lambda term is true of."""
        names: list[str] = []
        body: Term = question
        while isinstance(body, Lambda):
            names.append(body.variable)
            body = body.body
        outer = {name: value for name, value in bindings.items() if name not in names}
        found = (full for some in self.solve(body, outer) for full in self._filled(names, some))
        return dict.fromkeys(tuple([each[name] for name in names]) for each in found)

    def members(self, term: Term, bindings: Bindings) -> Values:
        """As `values`, where a set is expected: a bare name is a predicate, if there is one."""
        if isinstance(term, Constant) and Predicate(str(term.value), 1) in self._world.predicates:
            return self._last_column(str(term.value), (), bindings)
        return self.values(term, bindings)

    def values(self, term: Term, bindings: Bindings) -> Values:
        if isinstance(term, Constant):
            return (term.value,)
        if isinstance(term, Variable):
            return (bindings[term.name],)
        key = id(term), tuple([bindings[name] for name in term.free])
        if key not in self._values:
            self._values[key] = term, self._computed(term, bindings)
        return self._values[key][1]

    def _computed(self, term: Term, bindings: Bindings) -> Values:
        self._steps.spend(2)
        name, arguments = operator_of(term), arguments_of(term)
        if isinstance(term, Lambda) and not isinstance(term.body, Lambda):
            return dict.fromkeys(row[0] for row in self.rows(term, bindings))
        if predicate := predicate_of(term):
            return self._last_column(predicate.name, arguments, bindings)
        if name == "iota":
            found = self.values(arguments[0], bindings)
            return found if len(found) == 1 else ()
        if name is None or len(arguments) != FUNCTIONS.get(name):
            hint = f" `{name}` takes {FUNCTIONS[name]} arguments." if name in FUNCTIONS else ""
            raise FormulaError(f"{write_formula(term)[:80]} is not a value or a set.{hint}")
        if name == "count":
            return (len(self.members(arguments[0], bindings)),)
        if name in ARITHMETIC:
            return calculate(name, self._combinations(arguments, bindings))
        variable = fresh("x", term.free)
        measure = reduce(apply(arguments[1], Variable(variable)), self._steps)
        measured = [
            (member, amount)
            for member in self.members(arguments[0], bindings)
            for amount in self.values(measure, {**bindings, variable: member})
        ]
        self._steps.spend(len(measured) // 2)
        return aggregate(name, measured)

    def _last_column(self, name: str, arguments: Sequence[Term], bindings: Bindings) -> Values:
        predicate = Predicate(name, len(arguments) + 1)
        found: dict[Individual, None] = {}
        for given in self._combinations(arguments, bindings):
            rows = self._source.match(predicate, (*given, None), self._steps)
            self._steps.spend(len(rows) // 4)
            found.update((row[-1], None) for row in rows)
        return found

    def _combinations(self, terms: Iterable[Term], bindings: Bindings) -> Iterator[Row]:
        choices = [self.values(term, bindings) for term in terms]
        self._spend_on_copying(choices)
        for combination in product(*choices):
            self._steps.spend()
            yield combination

    def _spend_on_copying(self, choices: Iterable[Sized]) -> None:
        """`product` copies all the choices, even if only its first combination is wanted."""
        self._steps.spend(sum(map(len, choices)) // 64)

    def _search(self, formula: Term, bindings: Bindings) -> Iterator[Bindings]:
        self._steps.spend()
        name, arguments = operator_of(formula), arguments_of(formula)
        if predicate := predicate_of(formula):
            return self._atom(predicate, arguments, bindings)
        if name == "&":
            return self._conjunction(formula, bindings)
        if name == "|":
            some = (found for part in arguments for found in self.solve(part, bindings))
            return (full for found in some for full in self._filled(formula.free, found))
        if name == "exists":
            return self._exists(binder_of(formula), bindings)
        if name == "=":
            return self._equal(arguments[0], arguments[1], bindings)
        if name in FUNCTIONS and can_be_true(formula):  # `argmax(S,M,x)`: x is among its values
            return self._equal(self._function_in(formula), arguments[-1], bindings)
        return (full for full in self._filled(formula.free, bindings) if self._test(formula, full))

    def _test(self, formula: Term, bindings: Bindings) -> bool:
        name, arguments = operator_of(formula), arguments_of(formula)
        if name == "-":
            return not self.holds(arguments[0], bindings)
        if name == "->":
            return not self.holds(arguments[0], bindings) or self.holds(arguments[1], bindings)
        if name == "<->":
            return self.holds(arguments[0], bindings) == self.holds(arguments[1], bindings)
        if name == "all":
            return not self.holds(self._counterexample(formula), bindings)
        if name in _ORDERS:
            pairs = self._combinations(arguments, bindings)
            alike = ((a, b) for a, b in pairs if isinstance(a, str) == isinstance(b, str))
            return any(_ORDERS[name](a, b) for a, b in alike)
        if name in INCLUSIONS:
            return self._world.terminology.entails(formula, self._steps)
        if name in ("true", "false"):
            return name == "true"
        raise FormulaError(f"{write_formula(formula)[:80]} is neither true nor false.")

    def _atom(
        self, predicate: Predicate, arguments: Sequence[Term], bindings: Bindings
    ) -> Iterator[Bindings]:
        inner = [name for part in arguments if not isinstance(part, Variable) for name in part.free]
        for known in self._filled(inner, bindings):
            choices = [
                (None,) if _is_open(part, known) else self.values(part, known) for part in arguments
            ]
            self._spend_on_copying(choices)
            for pattern in product(*choices):
                self._steps.spend()
                for row in self._source.match(predicate, pattern, self._steps):
                    self._steps.spend()
                    if (found := unify(arguments, row, known)) is not None:
                        yield found

    def _equal(self, left: Term, right: Term, bindings: Bindings) -> Iterator[Bindings]:
        if _is_open(left, bindings):
            left, right = right, left
        for known in self._filled(left.free, bindings):
            values = self.values(left, known)
            if isinstance(right, Variable) and right.name not in known:
                self._steps.spend(len(values))
                yield from ({**known, right.name: value} for value in values)
                continue
            for full in self._filled(right.free, known):
                others = self.values(right, full)
                self._steps.spend(len(others) // 8)
                if any(other in values for other in others):
                    yield full

    def _exists(self, binder: Lambda, bindings: Bindings) -> Iterator[Bindings]:
        if not self._world.individuals:
            return
        asked = [name for name in binder.free if name not in bindings]
        outer = {name: value for name, value in bindings.items() if name != binder.variable}
        seen = set()
        for found in self.solve(binder.body, outer):
            if (row := tuple([found[name] for name in asked])) not in seen:
                seen.add(row)
                yield {**bindings, **dict(zip(asked, row, strict=True))}

    def _conjunction(self, formula: Term, bindings: Bindings) -> Iterator[Bindings]:
        plan = self._plan(formula, formula.free.intersection(bindings))
        searches = [self.solve(plan[0], bindings)]
        while searches:
            if (found := next(searches[-1], None)) is None:
                searches.pop()
            elif len(searches) == len(plan):
                yield found
            else:
                searches.append(self.solve(plan[len(searches)], found))

    def _plan(self, formula: Term, bound: frozenset[str]) -> list[Term]:
        """The conjuncts, with those first that leave the fewest choices."""
        key = id(formula), bound
        if key not in self._plans:
            plan, waiting, known = [], list(arguments_of(formula)), set(bound)
            while waiting:
                self._steps.spend(len(waiting))
                efforts = [_effort(part, known) for part in waiting]
                plan.append(waiting.pop(efforts.index(min(efforts))))
                known |= plan[-1].free
            self._plans[key] = formula, plan
        return self._plans[key][1]

    def _counterexample(self, formula: Term) -> Term:
        if id(formula) not in self._rewritten:
            binder = binder_of(formula)
            if operator_of(binder.body) == "->":
                premise, conclusion = arguments_of(binder.body)
                denial = operate("&", premise, operate("-", conclusion))
            else:
                denial = operate("-", binder.body)
            self._rewritten[id(formula)] = (
                formula,
                operate("exists", Lambda(binder.variable, denial)),
            )
        return self._rewritten[id(formula)][1]

    def _function_in(self, membership: Term) -> Term:
        """One object each time, so that its values are computed once."""
        assert isinstance(membership, Application)
        if id(membership) not in self._rewritten:
            function = apply(membership.head, *membership.arguments[:-1])
            self._rewritten[id(membership)] = membership, function
        return self._rewritten[id(membership)][1]

    def _filled(self, names: Iterable[str], bindings: Bindings) -> Iterator[Bindings]:
        """Tries every individual for those of the variables that are not bound yet."""
        missing = sorted({name for name in names if name not in bindings})
        if not missing:
            yield bindings
            return
        self._steps.spend(len(self._world.individuals) * len(missing) // 64)
        for row in product(self._world.individuals, repeat=len(missing)):
            self._steps.spend()
            yield {**bindings, **dict(zip(missing, row, strict=True))}


def unify(
    arguments: Sequence[Term], row: Sequence[Individual | None], bindings: Bindings
) -> Bindings | None:
    """Binds variables to the row's values, unless one differs from a variable or a constant."""
    found = dict(bindings)
    for argument, value in zip(arguments, row, strict=True):
        if value is None:
            continue
        if isinstance(argument, Variable) and found.setdefault(argument.name, value) != value:
            return None
        if isinstance(argument, Constant) and argument.value != value:
            return None
    return found


def _is_open(term: Term, bound: Container[str]) -> bool:
    return isinstance(term, Variable) and term.name not in bound


def _effort(formula: Term, bound: set[str]) -> int:
    """A rank: tests, then look-ups by a known value, then scans, then trying every individual."""
    name, arguments = operator_of(formula), arguments_of(formula)
    if formula.free <= bound:
        return 0
    if name in ("exists", "|", "&"):
        parts = operands(binder_of(formula).body, "&") if name == "exists" else arguments
        inner = [_effort(part, bound) for part in parts]
        return max(2, max(inner) if name == "|" else min(inner))
    known = [part.free <= bound for part in arguments]
    if all(
        is_known or isinstance(p, Variable) for is_known, p in zip(known, arguments, strict=True)
    ):
        if name is None:
            return 1 if any(known) else 3
        if (name == "=" and any(known)) or (name in FUNCTIONS and all(known[:-1])):
            return 1
    return 4
