r"""Cuts a formula into small pieces that can be put together in new ways.

A piece is a closed term with holes, written as a grammar's meanings are. The formula
`\x.(product(x) & maker(x,Acme))` is `\x.(product(x) & $1(x))`, around `\x.maker(x,$1)`, around a
name from the question.
"""

from collections.abc import Container, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from syntagma.tasks.semantics.knowledge.facts import predicate_of
from syntagma.tasks.semantics.logic.reduction import reduce, reduction_steps
from syntagma.tasks.semantics.logic.terms import (
    AGGREGATES,
    COMPARISONS,
    CONNECTIVES,
    INCLUSIONS,
    QUANTIFIERS,
    SPEECH_ACTS,
    Application,
    Constant,
    Individual,
    Lambda,
    Term,
    Variable,
    apply,
    arguments_of,
    binder_of,
    canonical,
    operands,
    operate,
    operator_of,
    substitute,
    subterms,
)

NAME = Variable("n")
"""The piece that stands for whichever name or number of the question it is anchored to."""

_SUPERLATIVES = ("argmax", "argmin")


class Hole(StrEnum):
    FORMULA = "formula"
    SET = "set"
    MEASURE = "measure"
    ARGUMENT = "argument"


class Cut(NamedTuple):
    piece: Term
    holes: tuple[Hole, ...]
    fills: Hole
    value: Individual | None = None  # of a name


def cut(term: Term, mentioned: Container[Individual], fills: Hole = Hole.FORMULA) -> Iterator[Cut]:
    """The pieces, each before those that fill its holes."""
    if isinstance(term, Constant) and fills is Hole.ARGUMENT and term.value in mentioned:
        yield Cut(NAME, (), fills, term.value)
        return
    cutter = _Cutter()
    piece = cutter.top(_simplified(term, fills), fills)
    yield Cut(canonical(piece), tuple(hole for hole, _ in cutter.fillers), fills)
    for hole, filler in cutter.fillers:
        yield from cut(filler, mentioned, hole)


def join(pieces: Sequence[tuple[Term, int]]) -> Term:
    """The inverse of `cut`, from each piece and the number of its holes."""
    steps = reduction_steps()
    built: list[Term] = []
    for piece, holes in reversed(pieces):
        fillers = {f"${number + 1}": built.pop() for number in range(holes)}
        built.append(reduce(substitute(piece, fillers), steps))
    return canonical(built[0])


def also_fills(piece: Term, seen: set[Hole]) -> set[Hole]:
    """Where a piece may go, given where it was seen."""
    if seen == {Hole.MEASURE} or not isinstance(piece, Lambda | Application):
        return seen
    if operator_of(piece) in _SUPERLATIVES:
        return seen | {Hole.FORMULA, Hole.SET, Hole.ARGUMENT}
    if _is_set(piece):
        return seen | {Hole.FORMULA, Hole.SET}
    return seen | {Hole.FORMULA, Hole.ARGUMENT} if predicate_of(piece) else seen


def symbols_of(piece: Term) -> Iterator[str]:
    """What pieces can have in common, so that what is learnt of one carries over to others."""
    subject = Variable(piece.variable) if isinstance(piece, Lambda) else None
    for part in subterms(piece):
        name = operator_of(part)
        if name and name not in ("&", "exists"):
            yield name
        if name in _SUPERLATIVES:
            yield "superlative"
        if predicate := predicate_of(part):
            yield f"predicate {predicate.name}"
            if subject in (arguments := arguments_of(part)):
                yield f"argument {arguments.index(subject)} of {predicate.name}/{predicate.arity}"


def _is_set(term: Term) -> bool:
    return isinstance(term, Lambda) and not isinstance(term.body, Lambda)


def _simplified(term: Term, fills: Hole) -> Term:
    """One spelling for sets and measures that can be written with or without a variable."""
    if isinstance(term, Constant) and fills is Hole.SET and predicate_of(term):
        return Lambda("x", apply(term, Variable("x")))
    if isinstance(term, Lambda) and isinstance(body := term.body, Application):
        is_function = operator_of(body) in _SUPERLATIVES and len(body.arguments) == 3
        is_measure = fills is Hole.MEASURE and len(body.arguments) == 1
        if (is_function or is_measure) and body.arguments[-1] == Variable(term.variable):
            shorter = apply(body.head, *body.arguments[:-1])
            return term if shorter.free else shorter
    return term


class _Cutter:
    """Cuts one piece from the top of a closed term, and keeps what was cut off."""

    def __init__(self) -> None:
        self.fillers: list[tuple[Hole, Term]] = []

    def top(self, term: Term, fills: Hole) -> Term:
        if not isinstance(term, Lambda):
            return self._kept(term)
        if isinstance(term.body, Lambda) or fills is Hole.MEASURE:
            return Lambda(term.variable, self.top(term.body, fills))
        first, *others = operands(term.body, "&")
        if not others or len(term.body.free) != 1:
            return Lambda(term.variable, self._kept(term.body))
        is_noun = predicate_of(first) and arguments_of(first) == (Variable(term.variable),)
        first = first if is_noun else self._formula(first)
        return Lambda(term.variable, operate("&", first, self._formula(operate("&", *others))))

    def _hole(self, hole: Hole, filler: Term) -> Term:
        """A filler with a free variable is cut off as a function of it."""
        slot = Variable(f"${len(self.fillers) + 1}")
        for name in filler.free:
            self.fillers.append((hole, Lambda(name, filler)))
            return apply(slot, Variable(name))
        self.fillers.append((hole, filler))
        return slot

    def _formula(self, formula: Term) -> Term:
        if len(formula.free) > 1:
            return self._kept(formula)
        return self._hole(Hole.SET if formula.free else Hole.FORMULA, formula)

    def _kept(self, term: Term) -> Term:
        """The term's own operator or predicate stays in the piece."""
        name = operator_of(term)
        if isinstance(term, Lambda):
            return Lambda(term.variable, self._formula(term.body))
        if not isinstance(term, Application) or name in INCLUSIONS:
            return term
        if name in QUANTIFIERS:
            return operate(name, self._kept(binder_of(term)))
        if name == "&" and len(term.free) > 1:
            groups: dict[frozenset[str], list[Term]] = {}
            for part in term.arguments:
                groups.setdefault(part.free, []).append(part)
            parts = [own if len(free) > 1 else [operate("&", *own)] for free, own in groups.items()]
            return operate("&", *(self._formula(part) for own in parts for part in own))
        if name in (*CONNECTIVES, *SPEECH_ACTS):
            return apply(term.head, *map(self._formula, term.arguments))
        return apply(
            term.head, *(self._argument(name, *each) for each in enumerate(term.arguments))
        )

    def _argument(self, name: str | None, position: int, argument: Term) -> Term:
        if not argument.free:
            if name in ("count", *AGGREGATES) and position < 2:
                return self._hole(Hole.MEASURE if position else Hole.SET, argument)
            return self._hole(Hole.SET if _is_set(argument) else Hole.ARGUMENT, argument)
        if name in COMPARISONS and len(argument.free) == 1 and isinstance(argument, Application):
            return self._hole(Hole.MEASURE, argument)
        return self._kept(argument)
