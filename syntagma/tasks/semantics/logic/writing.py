"""Writes formulas as NLTK does: in ASCII, with brackets around every binary operator."""

import re

from syntagma.tasks.semantics.logic.reading import NAME, RESERVED, VARIABLE
from syntagma.tasks.semantics.logic.terms import (
    COMPARISONS,
    COMPLEX,
    CONNECTIVES,
    INCLUSIONS,
    QUANTIFIERS,
    RESTRICTIONS,
    Application,
    Constant,
    Individual,
    Lambda,
    Term,
    binder_of,
    operator_of,
)

_PLAIN_NAME = re.compile(rf"(?![0-9]){NAME}")
_QUANTIFIER_OF = {restriction: quantifier for quantifier, restriction in RESTRICTIONS.items()}


def write_formula(term: Term, bound: frozenset[str] = frozenset()) -> str:
    if isinstance(term, Constant):
        return _constant(term.value, bound)
    if isinstance(term, Lambda):
        return "\\" + _binding(term, None, bound)
    if not isinstance(term, Application):
        return term.name
    name = operator_of(term)
    if name in QUANTIFIERS:
        return f"{name} {_binding(binder_of(term), name, bound)}"
    return _application(term, name, bound)


def _application(term: Application, name: str | None, bound: frozenset[str]) -> str:
    first = term.arguments[0] if term.arguments else term.head
    if name == "-":
        return "-" + write_formula(first, bound)
    if name in (*CONNECTIVES, *COMPARISONS, *INCLUSIONS):
        return "(" + f" {name} ".join(_operand(part, bound) for part in term.arguments) + ")"
    if name in _QUANTIFIER_OF and isinstance(first, Constant):
        return f"{_QUANTIFIER_OF[name]} {first.value}.{write_formula(term.arguments[1], bound)}"
    if name == COMPLEX and isinstance(binder := term.arguments[1], Lambda):
        body = write_formula(binder.body, bound | {binder.variable})
        return f"<{_operand(first, bound)} {binder.variable} {body}>"
    if isinstance(term.head, Constant):
        head = _constant(term.head.value, bound, is_applied=True)
    else:
        head = _operand(term.head, bound)
    arguments = ",".join(write_formula(part, bound) for part in term.arguments)
    return f"{head}({arguments})" if arguments else head


def _operand(term: Term, bound: frozenset[str]) -> str:
    text = write_formula(term, bound)
    return f"({text})" if isinstance(term, Lambda) or operator_of(term) == "iota" else text


def _binding(binder: Lambda, quantifier: str | None, bound: frozenset[str]) -> str:
    """`x y.body`, for a run of lambdas or of one quantifier."""
    names, body = [binder.variable], binder.body
    while operator_of(body) == quantifier if quantifier else isinstance(body, Lambda):
        binder = body if isinstance(body, Lambda) else binder_of(body)
        names.append(binder.variable)
        body = binder.body
    return f"{' '.join(names)}.{write_formula(body, bound.union(names))}"


def _constant(value: Individual, bound: frozenset[str], *, is_applied: bool = False) -> str:
    if not isinstance(value, str):
        return repr(value)
    is_variable = value in bound or (VARIABLE.fullmatch(value) and not is_applied)
    if _PLAIN_NAME.fullmatch(value) and value not in RESERVED and not is_variable:
        return value
    return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'
