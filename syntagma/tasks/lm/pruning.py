"""Makes a model smaller, by count cut-offs and by relative entropy (Stolcke 1998)."""

from collections.abc import Iterator, Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.counting import Level
from syntagma.tasks.lm.smoothing import Estimate, normalising_backoffs

_TINY = 1e-30
_DISCOUNT = 0.8  # most contexts that were seen once never come again


def frequent(levels: Sequence[Level], min_counts: Sequence[int]) -> list[Array]:
    """Mark the n-grams that reach their order's count. The last count serves all higher orders."""
    floors = [0, *min_counts]  # never falling, so a kept n-gram's prefix and suffix are kept
    return [level.counts >= floors[min(at, len(min_counts))] for at, level in enumerate(levels)]


def context_shares(levels: Sequence[Level]) -> list[Floats]:
    """For each order, how often each context is expected in new text."""
    tokens = levels[0].counts.sum()
    totals = (level.sum_by_context(level.counts).astype(np.float32) for level in levels)
    return [np.maximum(total - _DISCOUNT, 0) / float(tokens) for total in totals]


def relative_entropies(
    levels: Sequence[Level], estimates: Sequence[Estimate], shares: Sequence[Floats]
) -> list[Floats]:
    """How far, in nats, the model would move without each n-gram. Unigrams always stay.

    The paper takes each context's share from the model, whose lower orders are no guide to it
    under Kneser-Ney (Chelba et al. 2010). Here `shares` come from the counts.
    """
    losses = [np.full(len(levels[0]), np.inf, np.float32)]
    for depth, level in enumerate(levels[1:], 1):
        own, lower = estimates[depth].probabilities, estimates[depth - 1].probabilities
        lower = lower[level.suffixes]
        left = np.maximum(1 - level.sum_by_context(own), _TINY)[level.prefixes]
        room = np.maximum(1 - level.sum_by_context(lower), _TINY)[level.prefixes]
        backoff = (left + own) / (room + lower)
        loss = own * np.log(own / (backoff * lower)) + left * np.log(left / room / backoff)
        losses.append((shares[depth][level.prefixes] * np.maximum(loss, 0)).astype(np.float32))
    return losses


def most_useful(
    levels: Sequence[Level],
    losses: Sequence[Floats],
    allowed: Sequence[Array],
    threshold: float,
    max_ngrams: int | None,
) -> list[Array]:
    """Mark the allowed n-grams whose loss reaches the threshold: at most `max_ngrams` of them."""
    if max_ngrams is not None and max_ngrams < len(levels[0]):
        raise InvalidInputError(
            f"max_ngrams is {max_ngrams:,}, but the vocabulary alone has {len(levels[0]):,} "
            "words. Raise it, or set max_vocabulary."
        )
    worth = [np.where(mask, loss, -1) for loss, mask in zip(losses, allowed, strict=True)]
    # An n-gram is worth as much as any longer one that needs it as its prefix or suffix.
    for depth in range(len(levels) - 1, 1, -1):
        np.maximum.at(worth[depth - 1], levels[depth].prefixes, worth[depth])
        np.maximum.at(worth[depth - 1], levels[depth].suffixes, worth[depth])
    floor = -1.0
    if max_ngrams is not None and max_ngrams < sum(map(len, worth)):
        best_dropped = np.partition(np.concatenate(worth), -max_ngrams - 1)[-max_ngrams - 1]
        floor = float(min(best_dropped, np.finfo(np.float32).max))
    return [(values > floor) & (values >= threshold) for values in worth]


def keep(levels: Sequence[Level], masks: Sequence[Array]) -> list[Level]:
    """Renumber the marked n-grams. The prefix and suffix of each must be marked too."""
    kept = [levels[0]]
    for level, mask, below in zip(levels[1:], masks[1:], masks, strict=False):
        numbers = np.cumsum(below, dtype=np.int32) - 1
        prefixes, suffixes = numbers[level.prefixes[mask]], numbers[level.suffixes[mask]]
        kept.append(Level(prefixes, suffixes, level.counts[mask], len(kept[-1])))
    return kept


def renormalised(levels: Sequence[Level], probabilities: Sequence[Floats]) -> Iterator[Estimate]:
    yield Estimate(probabilities[0], np.ones(1))
    for level, own, lower in zip(levels[1:], probabilities[1:], probabilities, strict=False):
        yield Estimate(own, normalising_backoffs(level, own, lower))
