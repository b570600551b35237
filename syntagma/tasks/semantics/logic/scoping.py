"""Turns complex terms into quantifiers, in every order that leaves no variable free.

A complex term takes scope over the whole formula. It may also stay inside a negation, a set, or the
restriction of another complex term, as in the algorithm of Hobbs and Shieber (1987).
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from syntagma.tasks.semantics.logic.limits import Steps
from syntagma.tasks.semantics.logic.reduction import reduce
from syntagma.tasks.semantics.logic.terms import (
    COMPLEX,
    SPEECH_ACTS,
    Application,
    Constant,
    FormulaError,
    Lambda,
    Operator,
    Term,
    Variable,
    apply,
    arguments_of,
    binder_of,
    can_be_true,
    check_depth,
    fresh,
    operands,
    operate,
    operator_of,
    substitute,
    subterms,
    with_parts,
)

MAX_SCOPINGS = 120
MAX_STEPS = 1_000_000


class _Movable(NamedTuple):
    term: Term
    can_stay: bool


def scoping_steps() -> Steps:
    return Steps("Scoping", MAX_STEPS, "Use fewer quantifiers in one sentence.")


def scopings(term: Term, steps: Steps, depth: int = 0) -> Iterator[Term]:
    """The first has its quantifiers in the order of the sentence, and as far in as they can be."""
    check_depth(depth)
    steps.spend(term.size)
    if not _complex_terms(term):
        yield term
        return
    movable = list(_movable(term, frozenset(), can_stay=False)) if can_be_true(term) else []
    if all(each.can_stay for each in movable):
        yield from _inside(term, steps, depth + 1)
    for chosen in sorted({_tag(each.term): each.term for each in movable}.values(), key=_position):
        quantifier, binder, *_ = arguments_of(chosen)
        assert isinstance(binder, Lambda)
        taken = {p.variable for p in subterms(_without(term, chosen, "")) if isinstance(p, Lambda)}
        name = fresh(binder.variable, taken | term.free)
        restriction = substitute(binder.body, {binder.variable: Variable(name)})
        for scoped in _of_description(restriction, steps, depth + 1):
            for rest in scopings(_without(term, chosen, name), steps, depth + 1):
                # An order fails if it puts a question, such as "which", under a quantifier.
                with suppress(FormulaError):
                    yield _quantified(quantifier, name, scoped, rest, steps)


def _of_description(body: Term, steps: Steps, depth: int) -> Iterator[Term]:
    """The noun stays outside: a "product from no company" must still be a product."""
    parts = operands(body, "&")
    plain = [part for part in parts if not _complex_terms(part)]
    if not 0 < len(plain) < len(parts):
        yield from scopings(body, steps, depth)
        return
    for scoped in scopings(operate("&", *filter(_complex_terms, parts)), steps, depth):
        with suppress(FormulaError):
            yield operate("&", *plain, scoped)


def _inside(term: Term, steps: Steps, depth: int) -> Iterator[Term]:
    """The scopings in which nothing takes scope over this term itself."""
    name, waiting = operator_of(term), _complex_terms(term)
    if not waiting:
        yield term
    elif isinstance(term, Lambda):
        for body in _of_description(term.body, steps, depth):
            yield Lambda(term.variable, body)
    elif name in ("exists", "all"):
        binder = binder_of(term)
        is_held = any(binder.variable in each.free for each in waiting)
        for body in (_of_description if is_held else _inside)(binder.body, steps, depth):
            with suppress(FormulaError):
                yield operate(name, Lambda(binder.variable, body))
    elif name != COMPLEX and isinstance(term, Application):
        scope = scopings if name in ("-", *SPEECH_ACTS) else _inside
        choices = [list(islice(scope(p, steps, depth), MAX_SCOPINGS + 1)) for p in term.arguments]
        for arguments in product(*choices):
            steps.spend(term.size)
            with suppress(FormulaError):
                yield apply(term.head, *arguments)


def _movable(term: Term, bound: frozenset[str], *, can_stay: bool) -> Iterator[_Movable]:
    name = operator_of(term)
    if name == COMPLEX and term.free.isdisjoint(bound):
        yield _Movable(term, can_stay)
    if isinstance(term, Lambda):
        yield from _movable(term.body, bound | {term.variable}, can_stay=can_stay)
    for part in arguments_of(term):
        is_set = isinstance(part, Lambda) and name not in ("exists", "all")
        yield from _movable(part, bound, can_stay=can_stay or is_set or name == "-")


def _complex_terms(term: Term) -> list[Term]:
    return [part for part in subterms(term) if operator_of(part) == COMPLEX]


def _tag(term: Term) -> object:
    """Shared by the copies that reduction makes, but not by the two of "a dog chased a dog"."""
    return arguments_of(term)[2:], term.free


def _position(term: Term) -> list[float]:
    tags = arguments_of(term)[2:]
    return [float(tag.value) for tag in tags if isinstance(tag, Constant)]


def _without(term: Term, chosen: Term, name: str) -> Term:
    if operator_of(term) == COMPLEX and _tag(term) == _tag(chosen):
        return Variable(name)
    return with_parts(term, lambda part: _without(part, chosen, name))


def _quantified(quantifier: Term, name: str, restriction: Term, rest: Term, steps: Steps) -> Term:
    if isinstance(quantifier, Operator) and quantifier.name in ("exists", "all"):
        body = operate("&" if quantifier.name == "exists" else "->", restriction, rest)
        return operate(quantifier.name, Lambda(name, body))
    return reduce(apply(quantifier, Lambda(name, restriction), Lambda(name, rest)), steps)
