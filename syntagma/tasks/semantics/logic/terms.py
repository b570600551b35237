"""Terms of the lambda calculus. Connectives and quantifiers are operators applied to arguments.

`exists x.P(x)` is the operator `exists` applied to a lambda term, so only `Lambda` binds variables.
No term can be built that is too deep or too large, which bounds every walk over one.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import ClassVar

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.semantics.logic.limits import LimitError

MAX_DEPTH = 80
MAX_SIZE = 5_000

CONNECTIVES = ("-", "&", "|", "->", "<->")
QUANTIFIERS = ("exists", "all", "iota")
COMPARISONS = ("=", "<", "<=", ">", ">=")
INCLUSIONS = ("[=", "[=]")  # between concepts
RESTRICTIONS = {"exists": "some role", "all": "every role"}  # as in `exists cuisine.Italian`
SPEECH_ACTS = ("DCL", "YNQ", "WHQ", "IMP")
AGGREGATES = ("sum", "average", "maximum", "minimum", "argmax", "argmin")
ARITHMETIC = ("plus", "minus", "times", "divide")
FUNCTIONS = {"count": 1, **dict.fromkeys(AGGREGATES + ARITHMETIC, 2)}  # with their arities
ON_EVENT = "on_event"
COMPLEX = "<>"  # of a quantifier, a lambda term, and two tags by which its copies are recognised

Individual = str | int | float


class FormulaError(InvalidInputError):
    code = "invalid_formula"


@dataclass(frozen=True, slots=True)
class _Leaf:
    depth: ClassVar[int] = 1
    size: ClassVar[int] = 1

    @property
    def free(self) -> frozenset[str]:
        return frozenset()


@dataclass(frozen=True, slots=True)
class Variable(_Leaf):
    name: str

    @property
    def free(self) -> frozenset[str]:
        return frozenset((self.name,))


@dataclass(frozen=True, slots=True)
class Constant(_Leaf):
    value: Individual


@dataclass(frozen=True, slots=True)
class Operator(_Leaf):
    name: str


@dataclass(frozen=True, slots=True)
class _Branch:
    free: frozenset[str] = field(init=False, compare=False, repr=False)
    depth: int = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)

    def _measure(self, parts: "tuple[Term, ...]", free: frozenset[str]) -> None:
        object.__setattr__(self, "free", free)
        object.__setattr__(self, "depth", 1 + max([part.depth for part in parts]))
        object.__setattr__(self, "size", 1 + sum([part.size for part in parts]))
        check_depth(self.depth)
        if self.size > MAX_SIZE:
            raise LimitError(f"The formula has more than the limit of {MAX_SIZE:,} symbols.")


@dataclass(frozen=True, slots=True)
class Lambda(_Branch):
    variable: str
    body: "Term"

    def __post_init__(self) -> None:
        self._measure((self.body,), self.body.free - {self.variable})


@dataclass(frozen=True, slots=True)
class Application(_Branch):
    """Built by `apply` or `operate`, so the head is never an application itself."""

    head: "Term"
    arguments: "tuple[Term, ...]"

    def __post_init__(self) -> None:
        free = self.head.free.union(*[argument.free for argument in self.arguments])
        self._measure((self.head, *self.arguments), free)


Term = Variable | Constant | Operator | Lambda | Application


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise LimitError(f"The formula is nested deeper than the limit of {MAX_DEPTH} levels.")


def operator_of(term: Term) -> str | None:
    if isinstance(term, Application) and isinstance(term.head, Operator):
        return term.head.name
    return None


def arguments_of(term: Term) -> tuple[Term, ...]:
    return term.arguments if isinstance(term, Application) else ()


def operands(term: Term, connective: str) -> tuple[Term, ...]:
    """The conjuncts or disjuncts of a formula, which may be its only one."""
    return arguments_of(term) if operator_of(term) == connective else (term,)


def binder_of(quantified: Term) -> Lambda:
    (binder,) = arguments_of(quantified)
    assert isinstance(binder, Lambda)
    return binder


def can_be_true(term: Term) -> bool:
    """False for what is plainly a set, an individual or a number."""
    if name := operator_of(term):
        is_value = len(arguments_of(term)) <= FUNCTIONS.get(name, -1)
        return not is_value and name not in ("iota", COMPLEX, *SPEECH_ACTS)
    if isinstance(term, Constant):
        return isinstance(term.value, str)
    return not isinstance(term, Lambda | Operator)


def operate(name: str, *arguments: Term) -> Term:
    """Apply an operator. Nested conjunctions and disjunctions become flat."""
    if name in ("&", "|"):
        arguments = tuple(part for argument in arguments for part in operands(argument, name))
        if len(arguments) == 1:
            return arguments[0]
    formulas = arguments if name in CONNECTIVES else ()
    if name in QUANTIFIERS:
        if len(arguments) != 1 or not isinstance(arguments[0], Lambda):
            raise FormulaError(f"`{name}` needs a variable and a formula, as in {name} x.P(x).")
        formulas = (arguments[0].body,)
    if not all(map(can_be_true, formulas)):
        raise FormulaError(f"`{name}` needs what is true or false, but got a set or a value.")
    return Application(Operator(name), arguments)


def apply(head: Term, *arguments: Term) -> Term:
    if not arguments:
        return head
    if isinstance(head, Application):
        if operator_of(head) not in (None, ON_EVENT, *FUNCTIONS):
            raise FormulaError("Something that is not a function is applied to an argument.")
        arguments = head.arguments + arguments
        head = head.head
    if isinstance(head, Constant) and not isinstance(head.value, str):
        raise FormulaError(f"The number {head.value} is applied to an argument.")
    if isinstance(head, Operator):
        return operate(head.name, *arguments)
    return Application(head, arguments)


def with_parts(term: Term, change: Callable[[Term], Term]) -> Term:
    if isinstance(term, Application) and term.arguments:  # `true` and `false` have none
        return apply(change(term.head), *map(change, term.arguments))
    return Lambda(term.variable, change(term.body)) if isinstance(term, Lambda) else term


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that it holds, from left to right. The heads of applications are skipped."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        pending += [term.body] if isinstance(term, Lambda) else reversed(arguments_of(term))


def fresh(name: str, taken: Container[str]) -> str:
    """The name itself, or else its first letter with a number."""
    numbered = (f"{name[0]}{number}" for number in count(1))
    return next(new for new in numbered if new not in taken) if name in taken else name


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Replace free variables, renaming the bound ones that would capture a variable."""
    if term.free.isdisjoint(values):
        return term
    if isinstance(term, Variable):
        return values[term.name]
    if not isinstance(term, Lambda):
        return with_parts(term, lambda part: substitute(part, values))
    used = {name: values[name] for name in term.free if name in values}
    variable = fresh(term.variable, term.free.union(*(value.free for value in used.values())))
    if variable != term.variable:
        used[term.variable] = Variable(variable)
    return Lambda(variable, substitute(term.body, used))


def canonical(term: Term, names: Mapping[str, str] | None = None, level: int = 0) -> Term:
    """The same for all closed terms that differ only in the names of their variables."""
    names = names or {}
    if isinstance(term, Variable):
        return Variable(names.get(term.name, term.name))
    if isinstance(term, Lambda):
        name = "xyz"[level] if level < 3 else f"z{level - 2}"
        return Lambda(name, canonical(term.body, {**names, term.variable: name}, level + 1))
    return with_parts(term, lambda part: canonical(part, names, level))
