"""Beta reduction, in normal order."""

from syntagma.tasks.semantics.logic.limits import Steps
from syntagma.tasks.semantics.logic.terms import (
    ON_EVENT,
    Application,
    FormulaError,
    Lambda,
    Term,
    Variable,
    apply,
    arguments_of,
    binder_of,
    check_depth,
    fresh,
    operate,
    operator_of,
    substitute,
    with_parts,
)

MAX_STEPS = 300_000


def reduction_steps() -> Steps:
    return Steps("Reduction", MAX_STEPS, "Check for a function that is applied to itself.")


def reduce(term: Term, steps: Steps, depth: int = 0) -> Term:
    check_depth(depth)
    steps.spend()
    while isinstance(term, Application) and isinstance(function := term.head, Lambda):
        steps.spend(function.size)
        first, *rest = term.arguments
        term = apply(substitute(function.body, {function.variable: first}), *rest)
    term = with_parts(term, lambda part: reduce(part, steps, depth + 1))
    if operator_of(term) == ON_EVENT and len(arguments_of(term)) >= 2:
        phrase, modifier, *rest = arguments_of(term)
        return reduce(apply(_on_event(phrase, modifier), *rest), steps, depth + 1)
    return term


def _on_event(phrase: Term, modifier: Term) -> Term:
    """Says the modifier of the variable that the phrase's first `exists` binds."""
    is_event = operator_of(phrase) == "exists"
    if not is_event and not isinstance(phrase, Lambda):
        raise FormulaError(f"`{ON_EVENT}` needs a meaning such as \\x.exists e.Serving(e,x).")
    binder = phrase if isinstance(phrase, Lambda) else binder_of(phrase)
    name = fresh(binder.variable, binder.free | modifier.free)
    body = substitute(binder.body, {binder.variable: Variable(name)})
    if not is_event:
        return Lambda(name, _on_event(body, modifier))
    return operate("exists", Lambda(name, operate("&", body, apply(modifier, Variable(name)))))
