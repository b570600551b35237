"""How well an encoder's cosines rank pairs as people scored them."""

import numpy as np

from app.nlp.arrays import Floats
from app.nlp.corpus import Corpus, DatasetKind, Pair
from app.nlp.metrics.evaluation import Evaluation, Evaluator
from app.nlp.similarity.encoder import Encoder


def spearman(first: Floats, second: Floats, weights: Floats) -> float:
    """Rank correlation, with item i counted `weights[i]` times; 0 if either side is constant."""
    x, y = _centred_ranks(first, weights), _centred_ranks(second, weights)
    spread = np.sqrt((weights @ x**2) * (weights @ y**2))
    return float(weights @ (x * y) / spread) if spread else 0.0


def _centred_ranks(values: Floats, weights: Floats) -> Floats:
    _, groups = np.unique(values, return_inverse=True)
    sizes = np.bincount(groups, weights)
    ranks: Floats = np.cumsum(sizes) - sizes / 2 - sizes.sum() / 2
    return ranks[groups]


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
