"""Ways to turn counts into a back-off model, as Chen and Goodman (1998) describe them.

Each takes the counts of every order and a `Fit`, and yields an `Estimate` for each order.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.lm.counting import Level
from syntagma.tasks.lm.trie import LogEstimate

FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)

_ROUNDING = 1e-12  # what is left of 1 after subtracting probabilities that sum to 1


class Estimate(NamedTuple):
    probabilities: Floats  # [n-grams]
    backoffs: Floats  # [contexts]

    def log10(self) -> LogEstimate:
        with np.errstate(divide="ignore"):
            return LogEstimate(*(np.log10(x, out=np.empty(len(x), np.float32)) for x in self))


@dataclass(frozen=True)
class Fit:
    """What smoothing starts from, and what it has to report."""

    uniform: Floats  # [words], the distribution below the unigrams
    metrics: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def record(self, discounts: Sequence[float] | None, order: int, fallback: Floats) -> Floats:
        """Note an order's discounts, or that the counts leave them undefined."""
        if discounts is None:
            self.warnings.append(
                f"The text is too small or repetitive to estimate discounts for order {order}, "
                f"so the fallback discounts {', '.join(f'{d:g}' for d in fallback)} were used."
            )
        used = np.array(fallback if discounts is None else discounts)
        self.metrics.setdefault("discounts", []).append(used.tolist())
        return used


def interpolate(orders: Iterable[tuple[Level, Array]], fit: Fit) -> Iterator[Estimate]:
    """Each n-gram keeps a part of its count, and the rest is shared out as the order below does."""
    lower = fit.uniform
    for level, kept in orders:
        totals, backoffs = level.sum_by_context(level.counts), level.sum_by_context(kept)
        lower = lower[level.suffixes]
        _interpolate(level.prefixes, np.asarray(kept, np.float64), totals, backoffs, lower)
        yield Estimate(lower, backoffs)


@kernel
def _interpolate(prefixes: Ints, kept: Floats, totals: Floats, sums: Floats, lower: Floats) -> None:
    """In place: `sums` of what is kept become back-off weights, and `lower` becomes this order."""
    for context in range(len(totals)):
        sums[context] = max(1 - sums[context] / max(totals[context], 1), 0)
    for ngram, context in enumerate(prefixes):
        lower[ngram] = lower[ngram] * sums[context] + kept[ngram] / max(totals[context], 1)


def normalising_backoffs(level: Level, probabilities: Floats, lower: Floats) -> Floats:
    """The weights that make each context sum to 1, given the probabilities of the order below."""
    left = 1 - level.sum_by_context(probabilities)
    room = 1 - level.sum_by_context(lower[level.suffixes])
    return np.where(left > _ROUNDING, left, 0) / np.maximum(room, _ROUNDING)


def maximum_likelihood(levels: Sequence[Level], fit: Fit) -> Iterator[Estimate]:
    return interpolate(((level, level.counts) for level in levels), fit)


def add_k(levels: Sequence[Level], fit: Fit, k: float) -> Iterator[Estimate]:
    """Only whole histories are counted; lower orders stay uniform, which adds k to every word."""
    added = k * np.count_nonzero(fit.uniform)

    def orders() -> Iterator[tuple[Level, Array]]:
        for depth, level in enumerate(levels):
            counts = np.where(_words_before(levels, depth) == 0, level.counts, 0)
            totals = level.sum_by_context(counts)
            yield level, counts * (totals / (totals + added))[level.prefixes]

    return interpolate(orders(), fit)


def jelinek_mercer(
    levels: Sequence[Level], fit: Fit, weights: Sequence[float]
) -> Iterator[Estimate]:
    pairs = zip(levels, weights, strict=True)
    return interpolate(((level, weight * level.counts) for level, weight in pairs), fit)


def absolute_discounting(
    levels: Iterable[Level], fit: Fit, discount: float | None
) -> Iterator[Estimate]:
    """Subtract one discount for each order: by default n1 / (n1 + 2 n2) (Ney et al. 1994)."""

    def orders() -> Iterator[tuple[Level, Array]]:
        for order, level in enumerate(levels, 1):
            _, once, twice = _counts_of_counts(level.counts, 2)
            estimated = [once / (once + 2 * twice)] if once and twice else None
            fallback = np.array(FALLBACK_DISCOUNTS[:1])
            used = fit.record(estimated if discount is None else [discount], order, fallback)
            yield level, _discounted(level.counts, used)

    return interpolate(orders(), fit)


def kneser_ney(levels: Sequence[Level], fit: Fit, discount: float | None) -> Iterator[Estimate]:
    return absolute_discounting(_continuation_counts(levels), fit, discount)


def modified_kneser_ney(levels: Sequence[Level], fit: Fit) -> Iterator[Estimate]:
    """Three discounts for each order, exactly as KenLM's lmplz (Heafield et al. 2013)."""

    def orders() -> Iterator[tuple[Level, Array]]:
        for order, level in enumerate(_continuation_counts(levels), 1):
            used = fit.record(_three_discounts(level.counts), order, np.array(FALLBACK_DISCOUNTS))
            yield level, _discounted(level.counts, used)

    return interpolate(orders(), fit)


def katz(levels: Sequence[Level], fit: Fit, reliable: int) -> Iterator[Estimate]:
    """Katz (1987): Good-Turing discounts for counts up to `reliable`, and back-off."""
    lower = fit.uniform
    for order, level in enumerate(levels, 1):
        fallback = np.array([FALLBACK_DISCOUNTS[0], 0])
        discounts = fit.record(_katz_discounts(level.counts, reliable), order, fallback)
        kept, totals = _discounted(level.counts, discounts), level.sum_by_context(level.counts)
        kept_totals = level.sum_by_context(kept)
        # A context with only reliable counts would leave nothing for unseen words,
        totals += kept_totals == totals
        if order == 1:
            estimate = Estimate(kept / totals + (1 - kept_totals / totals) * lower, np.ones(1))
        else:
            # and one that every word has followed has no use for what it leaves.
            full = level.sum_by_context(lower[level.suffixes]) > 1 - _ROUNDING
            probabilities = kept / np.where(full, kept_totals, totals)[level.prefixes]
            estimate = Estimate(probabilities, normalising_backoffs(level, probabilities, lower))
        lower = estimate.probabilities
        yield estimate


def relative_frequencies(levels: Sequence[Level], fit: Fit) -> Iterator[Floats]:
    """The scores of stupid back-off (Brants et al. 2007). An unseen word counts as seen once."""
    for depth, level in enumerate(levels):
        counts = level.counts if depth else np.maximum(level.counts, fit.uniform > 0)
        totals = level.sum_by_context(level.counts)
        yield counts / totals[level.prefixes]


def good_turing(counts_of_counts: Ints) -> Floats:
    """Good's (1953) adjusted counts r* for r from 1, given N(r) for r from 1."""
    counts = np.arange(1, len(counts_of_counts))
    return (counts + 1) * counts_of_counts[1:] / counts_of_counts[:-1]


def _katz_discounts(counts: Ints, reliable: int) -> list[float] | None:
    """What to subtract from counts 1, 2, ...; the range narrows until every amount is sensible."""
    for top in range(reliable, 1, -1):
        seen = _counts_of_counts(counts, top + 1)[1:]
        spared = (top + 1) * seen[-1] / seen[0] if seen.all() else 1
        if spared < 1:
            raw = np.arange(1, top + 1)
            discounts = (raw - good_turing(seen)) / (1 - spared)
            if ((discounts > 0) & (discounts < raw)).all():
                return [*discounts.tolist(), 0.0]
    return None


def _three_discounts(counts: Ints) -> list[float] | None:
    seen = _counts_of_counts(counts, 4)[1:]
    if not seen[:3].all():
        return None
    discounts = np.arange(1, 4) - seen[0] / (seen[0] + 2 * seen[1]) * good_turing(seen)
    return discounts.tolist() if (discounts > 0).all() else None


def _counts_of_counts(counts: Ints, highest: int) -> Ints:
    return np.array([np.count_nonzero(counts == count) for count in range(highest + 1)])


def _discounted(counts: Ints, discounts: Floats) -> Floats:
    """Subtract discounts[0] from counts of 1, and so on; the last serves all higher counts."""
    kept: Floats = np.append(0, discounts)[np.minimum(counts, len(discounts))]
    np.subtract(counts, kept, out=kept)
    return kept


def _words_before(levels: Sequence[Level], depth: int) -> Ints:
    """How many different words precede each n-gram: none at the top, or if it starts with START."""
    if depth + 1 == len(levels):
        return np.zeros(len(levels[depth]), np.int32)
    above = levels[depth + 1]
    before = np.bincount(above.suffixes[above.counts > 0], minlength=len(levels[depth]))
    return before.astype(np.int32)


def _continuation_counts(levels: Sequence[Level]) -> Iterator[Level]:
    for depth, level in enumerate(levels):
        before = _words_before(levels, depth)
        yield replace(level, counts=np.where(before > 0, before, level.counts))
