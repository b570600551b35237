"""How well an encoder ranks pairs as people scored them, or finds the documents for queries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.numeric.fixed_point import best_cosines, quantize
from syntagma.numeric.ragged import offsets_of, read_only
from syntagma.numeric.scores.correlation import spearman
from syntagma.numeric.scores.ranking import mean_scores, score_ranking
from syntagma.numeric.top_k import largest
from syntagma.tasks.similarity.bias import ASSOCIATIONS, evaluate_bias
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import encode_passages

_DEPTH = 10


def _evaluate(encoder: Encoder, corpus: Corpus[Pair]) -> Evaluation:
    firsts = encoder.encode([pair.a for pair in corpus.rows])
    seconds = encoder.encode([pair.b for pair in corpus.rows])
    cosines = (firsts * seconds).sum(axis=1)
    gold = np.array([pair.score for pair in corpus.rows])
    return Evaluation(
        metrics={"spearman": spearman(cosines, gold, np.ones(len(gold)))},
        primary="spearman",
        items=len(gold),
        rescore=lambda weights: spearman(cosines, gold, weights),
    )


SIMILARITY_EVALUATOR = Evaluator((DatasetKind.PAIRS,), _evaluate)


def _evaluate_encoder(encoder: Encoder, corpus: Corpus[Pair]) -> Evaluation:
    """Pairs grade a document `b` for a query `a` if queries repeat, or if all scores agree."""
    judged: dict[str, dict[str, float]] = defaultdict(dict)
    for pair in corpus.rows:
        judged[pair.a][pair.b] = pair.score
    grades = {pair.score for pair in corpus.rows}
    if max(grades) <= 0 or (len(grades) > 1 and 2 * len(judged) > len(corpus.rows)):
        return SIMILARITY_EVALUATOR.run(encoder, corpus)
    documents = list(dict.fromkeys(pair.b for pair in corpus.rows))
    rankings = dict(zip(judged, _rank(encoder, [*judged], documents), strict=True))
    scores = [score_ranking(rankings[query], own, _DEPTH) for query, own in judged.items()]
    ndcgs = np.array([own.ndcg for own in scores])
    by_pair = SIMILARITY_EVALUATOR.run(encoder, corpus).metrics if len(grades) > 1 else {}
    return Evaluation(
        metrics={**by_pair, **asdict(mean_scores(scores)), "k": _DEPTH},
        primary="ndcg",
        items=len(scores),
        rescore=lambda weights: float(np.average(ndcgs, weights=weights)),
        mistakes=partial(ranking_mistakes, corpus.rows, judged, rankings),
    )


def ranking_mistakes(
    rows: Sequence[Pair],
    judged: Mapping[str, Mapping[str, float]],
    rankings: Mapping[str, Sequence[str]],
) -> Iterator[Mistake]:
    """A query is wrong if its first text is not among its best. Its row is that of the best."""
    places = {(pair.a, pair.b): index for index, pair in enumerate(rows)}
    for query, (first, *_) in rankings.items():
        grades = judged[query]
        best = max(grades, key=grades.__getitem__)
        if grades.get(first, 0) < grades[best]:
            yield Mistake(places[query, best], [best], [first])


def _rank(encoder: Encoder, queries: list[str], documents: list[str]) -> Iterator[list[str]]:
    """As semantic search does: a document is as near as its nearest passage."""
    passages = [own.vectors for own in encode_passages(encoder, documents)]
    vectors, starts = read_only(np.concatenate(passages)), read_only(offsets_of(passages))
    for query in quantize(encoder.encode(queries)):
        cosines = best_cosines(vectors, starts, np.arange(len(documents)), query)
        yield [documents[row] for row in largest(cosines, _DEPTH)]


def _evaluate_any_kind(encoder: Encoder, corpus: Corpus[Any]) -> Evaluation:
    if corpus.kind == ASSOCIATIONS:
        return evaluate_bias(encoder.encode, corpus)
    return _evaluate_encoder(encoder, corpus)


ENCODER_EVALUATOR = Evaluator((DatasetKind.PAIRS, ASSOCIATIONS), _evaluate_any_kind)
