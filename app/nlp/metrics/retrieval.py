"""How well rankings put relevant documents first, as trec_eval measures it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from statistics import fmean

import numpy as np

from app.nlp.corpus import Corpus, DatasetKind, Pair
from app.nlp.metrics.evaluation import Evaluation, Evaluator
from app.nlp.metrics.similarity import SIMILARITY_EVALUATOR
from app.nlp.search.layout import read_only, starts_of
from app.nlp.search.passages import encode_passages
from app.nlp.search.vectors import best_cosines, quantize
from app.nlp.similarity.encoder import Encoder

_DEPTH = 10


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


def _evaluate_encoder(encoder: Encoder, corpus: Corpus[Pair]) -> Evaluation:
    """Pairs grade a document `b` for a query `a` if queries repeat, or if all scores agree."""
    judged: dict[str, dict[str, float]] = defaultdict(dict)
    for pair in corpus.rows:
        judged[pair.a][pair.b] = pair.score
    grades = {pair.score for pair in corpus.rows}
    if max(grades) <= 0 or (len(grades) > 1 and 2 * len(judged) > len(corpus.rows)):
        return SIMILARITY_EVALUATOR.run(encoder, corpus)
    documents = list(dict.fromkeys(pair.b for pair in corpus.rows))
    scores = [
        score_ranking(ranking, own, _DEPTH)
        for ranking, own in zip(_rank(encoder, [*judged], documents), judged.values(), strict=True)
    ]
    ndcgs = np.array([own.ndcg for own in scores])
    by_pair = SIMILARITY_EVALUATOR.run(encoder, corpus).metrics if len(grades) > 1 else {}
    return Evaluation(
        metrics={**by_pair, **asdict(mean_scores(scores)), "k": _DEPTH},
        primary="ndcg",
        items=len(scores),
        rescore=lambda weights: float(np.average(ndcgs, weights=weights)),
    )


def _rank(encoder: Encoder, queries: list[str], documents: list[str]) -> Iterator[list[str]]:
    """As semantic search does: a document is as near as its nearest passage."""
    passages = [own.vectors for own in encode_passages(encoder, documents)]
    vectors, starts = read_only(np.concatenate(passages)), starts_of([*map(len, passages)])
    for query in quantize(encoder.encode(queries)):
        cosines = best_cosines(vectors, starts, np.arange(len(documents)), query)
        yield [documents[row] for row in np.argsort(-cosines, kind="stable")[:_DEPTH]]


ENCODER_EVALUATOR = Evaluator((DatasetKind.PAIRS,), _evaluate_encoder)
