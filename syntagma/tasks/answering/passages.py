"""Chooses which passages of the documents that a search found are worth reading."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.work import checked
from syntagma.tasks.search.bm25 import K1, idf
from syntagma.tasks.search.ranking import fuse
from syntagma.text.analyzer import Analyzer

_FURTHER_PASSAGE = 0.9  # multiplies relevance for each better passage of the same document


class FoundDocument(NamedTuple):
    text: str
    title: str
    bounds: Sequence[int]  # of its passages, which cover it
    cosines: Floats  # of each passage with the question
    relevance: float  # the search's score, as a share of the best one


class Passage(NamedTuple):
    document: int  # its index among those found
    start: int
    text: str
    title: str
    relevance: float  # from 0 to 1


def passages_of_document(
    index: int, document: FoundDocument, question: str, analyzer: Analyzer, most: int
) -> list[Passage]:
    """The best passage is as relevant as its document, and the others in proportion."""
    spans = [*pairwise(document.bounds)]
    texts = [document.text[start:end] for start, end in spans]
    shares: Floats = np.ones(1)
    if len(texts) > 1:
        keyword = _keyword_scores(analyzer.query(question), texts, analyzer)
        shares = shares_of_best(fuse(keyword, document.cosines))
    order = [own for own in np.argsort(-shares, kind="stable").tolist() if texts[own].strip()]
    return [
        Passage(
            index,
            spans[own][0],
            texts[own],
            document.title,
            float(document.relevance * shares[own] * _FURTHER_PASSAGE**rank),
        )
        for rank, own in enumerate(order[:most])
    ]


def shares_of_best(scores: Floats) -> Floats:
    best = scores.max(initial=0)
    return np.maximum(scores, 0) / best if best > 0 else np.ones(len(scores))


def _keyword_scores(
    wanted: Mapping[bytes, int], texts: Sequence[str], analyzer: Analyzer
) -> Floats:
    counts = [Counter(analyzer.terms(text)) for text in checked(texts)]
    matrix = np.array([[own[term] for term in wanted] for own in counts], np.int64)
    scores: Floats = matrix / (matrix + K1) @ idf(len(texts), np.count_nonzero(matrix, axis=0))
    return scores
