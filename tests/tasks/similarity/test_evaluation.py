from dataclasses import asdict
from math import log2

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.numeric.scores.ranking import mean_scores, score_ranking
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR


def evaluate(*rows):
    corpus = Corpus(DatasetKind.PAIRS, [Pair(*row) for row in rows])
    return ENCODER_EVALUATOR.run(load_bundled("en-encoder"), corpus)


def test_a_worked_example():
    grades = {"a": 1, "b": 3, "c": 0, "d": 2, "e": -1}
    scores = score_ranking(["c", "a", "e", "b", "d"], grades, k=4)
    assert asdict(scores) == pytest.approx(
        {
            "ndcg": (1 / log2(3) + 3 / log2(5)) / (3 + 2 / log2(3) + 1 / log2(4)),
            "map": (1 / 2 + 2 / 4) / 3,
            "mrr": 1 / 2,
            "recall": 2 / 3,
        }
    )


def test_queries_with_nothing_found_or_nothing_relevant_score_zero():
    cases = [([], {"a": 1}), (["a"], {}), (["a"], {"a": 0}), (["a"], {"a": 1})]
    mean = mean_scores([score_ranking(*case, k=10) for case in cases])
    assert set(asdict(mean).values()) == {0.25}


def test_an_encoder_is_scored_on_judgements_by_ranking():
    evaluation = evaluate(("puppy", "a dog", 1), ("piano", "a piano", 1), ("dog", "music", 1))
    assert (evaluation.primary, evaluation.items) == ("ndcg", 3)
    assert evaluation.rescore(np.array([1.0, 2.0, 0.0])) == 1 > evaluation.metrics["ndcg"]


def test_an_encoder_is_scored_on_rated_pairs_by_correlation():
    evaluation = evaluate(("dog", "puppy", 4), ("tax", "violin", 0), ("car", "car", 5))
    assert evaluation.metrics == {"spearman": pytest.approx(1)}
