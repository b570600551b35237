"""How well a reranker orders the texts that a dataset lists for each query."""

from dataclasses import asdict
from functools import partial

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.numeric.scores.ranking import mean_scores, score_ranking
from syntagma.numeric.top_k import largest
from syntagma.tasks.reranking.judgements import judgements_of
from syntagma.tasks.reranking.reranker import Reranker
from syntagma.tasks.similarity.evaluation import ranking_mistakes

_DEPTH = 10
_NEGATIVES = 9


def _evaluate(reranker: Reranker, corpus: Corpus[Pair]) -> Evaluation:
    judged = judgements_of(corpus.rows, _NEGATIVES)
    rankings = {}
    for query, own in judged.items():
        if len(set(own.values())) > 1:
            # Worst first, so that tied scores gain nothing from the file's order.
            texts = sorted(own, key=own.__getitem__)
            best = largest(reranker.logits(query, texts), _DEPTH)
            rankings[query] = [texts[index] for index in best]
    scores = [score_ranking(texts, judged[query], _DEPTH) for query, texts in rankings.items()]
    if not scores:
        raise InvalidInputError("dataset: no query has a better and a worse text to put in order.")
    ndcgs = np.array([own.ndcg for own in scores])
    return Evaluation(
        metrics={**asdict(mean_scores(scores)), "k": _DEPTH},
        primary="ndcg",
        items=len(scores),
        rescore=lambda weights: float(np.average(ndcgs, weights=weights)),
        mistakes=partial(ranking_mistakes, corpus.rows, judged, rankings),
    )


RERANKER_EVALUATOR = Evaluator((DatasetKind.PAIRS,), _evaluate)
