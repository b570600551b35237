"""Reads a `pairs` dataset as judgements: a query `a`, a text `b`, and how relevant it is."""

from collections import defaultdict
from collections.abc import Iterable

from syntagma.core.corpus import Pair
from syntagma.tasks.reranking.lookalikes import lookalikes

Judgements = dict[str, dict[str, float]]
"""For each query, the relevance of its texts, from 0 to 1."""


def judgements_of(pairs: Iterable[Pair], negatives: int) -> Judgements:
    """Scores outside 0 to 1 are scaled into it. If all scores are equal, every pair is a match.

    A query that has only matches is given `negatives` texts of other queries, as irrelevant.
    """
    judged: Judgements = defaultdict(dict)
    for pair in pairs:
        judged[pair.a][pair.b] = pair.score
    scores = {score for own in judged.values() for score in own.values()}
    lowest, highest = min(0, *scores), max(1, *scores)
    for own in judged.values():
        for text, score in own.items():
            own[text] = (score - lowest) / (highest - lowest) if len(scores) > 1 else 1.0
    _add_negatives(judged, negatives)
    return dict(judged)


def _add_negatives(judged: Judgements, count: int) -> None:
    queries = [query for query, own in judged.items() if min(own.values()) == max(own.values()) > 0]
    if not queries or not count:
        return
    texts = list(dict.fromkeys(text for own in judged.values() for text in own))
    most = count + max(len(judged[query]) for query in queries)
    for query, nearest in zip(queries, lookalikes(queries, texts, most), strict=True):
        others = [texts[index] for index in nearest if texts[index] not in judged[query]]
        judged[query] |= dict.fromkeys(others[:count], 0.0)
