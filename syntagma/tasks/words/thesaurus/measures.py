"""The ten measures of Weeds, Weir and McCarthy (2004), in bits.

Each is a sum over the contexts that two words share, and a formula of that sum and of totals for
each word alone. So all neighbours of a word can be scored from the columns of its own contexts.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.tasks.words.model import Measure

SKEW_ALPHA = 0.99

MEASURES = (
    *(Measure.LIN, Measure.COSINE, Measure.JENSEN_SHANNON, Measure.SKEW, Measure.CONFUSION),
    *(Measure.JACCARD, Measure.JACCARD_MI, Measure.PRECISION, Measure.RECALL),
    Measure.HARMONIC_MEAN,
)


class Totals(NamedTuple):
    """Sums over all of a word's contexts; an array of each for several words."""

    occurrences: Floats
    length: Floats  # of the vector P(c|w)
    contexts: Floats
    features: Floats  # contexts with positive mutual information
    information: Floats

    def of(self, words: int | Array) -> "Totals":
        return Totals(*(column[words] for column in self))


class Shared(NamedTuple):
    """An item for each context that the target shares with a candidate."""

    p: Floats  # P(c|target)
    q: Floats  # P(c|candidate)
    target_information: Floats  # positive PMI
    candidate_information: Floats
    candidate_share: Floats  # P(candidate|c)


def score(
    measure: Measure,
    shared: Shared,
    total: Callable[[Array], Floats],
    target: Totals,
    candidates: Totals,
) -> Floats:
    """[candidates]. `total` adds up values [shared items] for each candidate."""
    p, q = shared.p, shared.q
    match measure:
        case Measure.COSINE:
            return _ratio(total(p * q), target.length * candidates.length)
        case Measure.JENSEN_SHANNON:
            return (1 + total(p * np.log2(p / (p + q)) + q * np.log2(q / (p + q))) / 2).clip(min=0)
        case Measure.SKEW:
            gain = total(p * np.log2(1 + SKEW_ALPHA * q / ((1 - SKEW_ALPHA) * p)))
            distance: Floats = -np.log2(1 - SKEW_ALPHA) - gain
            return distance.clip(min=0)
        case Measure.CONFUSION:
            return total(p * shared.candidate_share)
        case Measure.JACCARD:
            both = total(np.ones(len(p)))
            return _ratio(both, target.contexts + candidates.contexts - both)

    # The other measures see only contexts with positive mutual information.
    is_feature = (shared.target_information > 0) & (shared.candidate_information > 0)
    if measure is Measure.JACCARD_MI:
        both = total(is_feature)
        return _ratio(both, target.features + candidates.features - both)
    recalled = total(shared.target_information * is_feature)
    retrieved = total(shared.candidate_information * is_feature)
    if measure is Measure.LIN:
        return _ratio(recalled + retrieved, target.information + candidates.information)
    precision = _ratio(retrieved, candidates.information)
    recall = _ratio(recalled, target.information)
    if measure is Measure.HARMONIC_MEAN:
        return _ratio(2 * precision * recall, precision + recall)
    return precision if measure is Measure.PRECISION else recall


def _ratio(part: Floats, whole: Floats) -> Floats:
    ratio: Floats = np.divide(part, whole, np.zeros(len(part)), where=whole > 0)
    return ratio.clip(max=1)
