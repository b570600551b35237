"""MUC, B-cubed and CEAF-e, as the CoNLL-2012 scorer defines them (Pradhan et al. 2014)."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence

import numpy as np

from syntagma.core.arrays import Floats

METRICS = ("muc", "b_cubed", "ceaf_e", "mentions")

Partition = Sequence[Collection[Hashable]]  # no mention is in two clusters


def tally(key: Partition, response: Partition) -> Floats:
    """[METRICS, 4]: the numerator and denominator of precision, and then of recall.

    The tallies of several texts add up.
    """
    owners = {mention: number for number, own in enumerate(response) for mention in own}
    overlaps = Counter(
        (number, owners[mention])
        for number, own in enumerate(key)
        for mention in own
        if mention in owners
    )
    of_key, of_response = np.array(list(overlaps), np.int64).reshape(-1, 2).T
    shared = np.array(list(overlaps.values()), float)
    wanted, given = (np.array([len(own) for own in side], float) for side in (key, response))
    links = (shared - 1).sum()
    similarities = 2 * shared / (wanted[of_key] + given[of_response])
    aligned = _best_alignment(dict(zip(overlaps, similarities.tolist(), strict=True)))
    b_precision, b_recall = (
        (shared**2 / given[of_response]).sum(),
        (shared**2 / wanted[of_key]).sum(),
    )
    return np.array(
        [
            [links, (given - 1).sum(), links, (wanted - 1).sum()],
            [b_precision, given.sum(), b_recall, wanted.sum()],
            [aligned, len(response), aligned, len(key)],
            [shared.sum(), given.sum(), shared.sum(), wanted.sum()],
        ]
    )


def scores_of(tallies: Floats) -> dict[str, dict[str, float]]:
    scores = {}
    for name, (right, given, found, wanted) in zip(METRICS, tallies.tolist(), strict=True):
        precision, recall = right / given if given else 0.0, found / wanted if wanted else 0.0
        f1 = 2 * precision * recall / (precision + recall) if precision else 0.0
        scores[name] = {"precision": precision, "recall": recall, "f1": f1}
    return scores


def conll_f1(tallies: Floats) -> float:
    scores = scores_of(tallies)
    return sum(scores[name]["f1"] for name in ("muc", "b_cubed", "ceaf_e")) / 3


def _best_alignment(similarities: dict[tuple[int, int], float]) -> float:
    """The largest sum over pairs that share no cluster. Sparse, since a book has thousands."""
    from scipy.sparse import coo_array, eye_array, hstack
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    if not similarities:
        return 0.0
    rows, columns = np.array(list(similarities), np.int32).T
    raised = coo_array((np.array(list(similarities.values())) + 1, (rows, columns)))
    # Each cluster of the key may also stay alone, and every choice is worth 1 more than its due.
    choices = hstack([raised, eye_array(raised.shape[0])], format="csr")
    matched = min_weight_full_bipartite_matching(choices, maximize=True)
    return float(choices[matched].sum() - raised.shape[0])
