"""Okapi BM25 (Robertson and Zaragoza 2009), with an idf that is never negative.

Statistics count live documents only, so scores do not depend on what was once in the collection.
"""

from collections.abc import Mapping

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.postings import Keys, just_after

K1 = 1.5
B = 0.75


def idf(documents: int, with_term: Ints) -> Floats:
    return np.log((documents + 1) / (with_term + 0.5))


def bm25_scores(index: Index, query: Mapping[bytes, int]) -> Floats:
    """The score of every row, live or not, for these terms and their counts."""
    scores = np.zeros(len(index.live), np.float32)
    if not query or not index.mean_length:
        return scores
    bounds = Keys.of([bound for term in query for bound in (term, just_after(term))])
    found = [part.segment.terms.find(bounds) for part in index.parts]
    with_term = np.zeros(len(query), np.int64)
    for part, stretches in zip(index.parts, found, strict=True):
        intact = part.documents == len(part.live)
        _count_live(part.segment.terms.rows, stretches, part.live, intact, with_term)
    weights = idf(index.documents, with_term) * list(query.values())
    for (part, rows), stretches in zip(index.placed, found, strict=True):
        terms, lengths = part.segment.terms, part.segment.lengths
        _add(terms.rows, terms.counts, stretches, weights, lengths, index.mean_length, scores[rows])
    return scores


@kernel
def _count_live(rows: Ints, stretches: Ints, live: Array, intact: bool, totals: Ints) -> None:
    for term in range(len(totals)):
        own = rows[stretches[2 * term] : stretches[2 * term + 1]]
        if intact:
            totals[term] += len(own)
        else:
            for row in own:
                totals[term] += live[row]


@kernel
def _add(
    rows: Ints,
    counts: Ints,
    stretches: Ints,
    weights: Floats,
    lengths: Ints,
    mean_length: float,
    scores: Floats,
) -> None:
    fixed, per_term = np.float32(K1 * (1 - B)), np.float32(K1 * B / mean_length)
    for term in range(len(weights)):
        weight = np.float32(weights[term] * (K1 + 1))
        own = slice(stretches[2 * term], stretches[2 * term + 1])
        own_rows, own_counts = rows[own], counts[own]
        for place in range(len(own_rows)):
            count, length = np.float32(own_counts[place]), np.float32(lengths[own_rows[place]])
            scores[own_rows[place]] += weight * count / (count + fixed + per_term * length)
