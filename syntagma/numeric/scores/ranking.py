"""How well rankings put relevant documents first, as trec_eval measures it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from statistics import fmean


@dataclass(frozen=True)
class RetrievalScores:
    """For one query, `map` is its average precision and `mrr` its reciprocal rank."""

    ndcg: float
    map: float
    mrr: float
    recall: float


def score_ranking(ranking: Sequence[str], grades: Mapping[str, float], k: int) -> RetrievalScores:
    """Score the first k ids. A grade above 0 marks a relevant document, and is its gain."""
    relevant = {name: grade for name, grade in grades.items() if grade > 0}
    found = {rank: relevant[name] for rank, name in enumerate(ranking[:k], 1) if name in relevant}
    if not found:
        return RetrievalScores(0.0, 0.0, 0.0, 0.0)
    ideal = dict(enumerate(sorted(relevant.values(), reverse=True)[:k], 1))
    return RetrievalScores(
        ndcg=_discounted_gain(found) / _discounted_gain(ideal),
        map=sum(count / rank for count, rank in enumerate(found, 1)) / len(relevant),
        mrr=1 / min(found),
        recall=len(found) / len(relevant),
    )


def mean_scores(scores: Sequence[RetrievalScores]) -> RetrievalScores:
    return RetrievalScores(*map(fmean, zip(*map(astuple, scores), strict=True)))


def _discounted_gain(gains: Mapping[int, float]) -> float:
    return sum(gain / math.log2(rank + 1) for rank, gain in gains.items())
