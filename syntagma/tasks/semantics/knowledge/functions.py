"""Arithmetic, totals and superlatives."""

import math
import operator
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from syntagma.tasks.semantics.knowledge.facts import Row
from syntagma.tasks.semantics.logic.terms import Individual

_ARITHMETIC = {
    "plus": operator.add,
    "minus": operator.sub,
    "times": operator.mul,
    "divide": operator.truediv,
}


def calculate(name: str, pairs: Iterable[Row]) -> Collection[Individual]:
    """There is no value for text, for division by zero, or on overflow."""
    results: list[Individual] = []
    for left, right in pairs:
        if not isinstance(left, str) and not isinstance(right, str):
            with suppress(ArithmeticError):
                results.append(_rounded(_ARITHMETIC[name](left, right)))
    return dict.fromkeys(results)


def aggregate(
    name: str, measured: Sequence[tuple[Individual, Individual]]
) -> Collection[Individual]:
    """From each member of a set and its amount. A tie gives `argmax` several values."""
    numbers = [amount for _, amount in measured if not isinstance(amount, str)]
    if name in ("sum", "average"):
        try:
            total = sum(numbers)
            return (_rounded(total if name == "sum" else total / len(numbers)),)
        except ArithmeticError:
            return ()
    if not measured:
        return ()
    extreme = max if name in ("maximum", "argmax") else min
    # Text is ranked only if there are no numbers, which serves ISO dates.
    best = extreme(numbers) if numbers else extreme(str(amount) for _, amount in measured)
    if name in ("maximum", "minimum"):
        return (best,)
    return dict.fromkeys(member for member, amount in measured if amount == best)


def _rounded(number: int | float) -> int | float:
    """Drops the noise of binary fractions, so that 0.1 + 0.2 equals 0.3."""
    rounded = float(f"{number:.15g}")
    if not math.isfinite(rounded):
        raise OverflowError
    return number if isinstance(number, int) else rounded
