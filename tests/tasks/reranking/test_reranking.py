"""Marks, judgements, evaluation and fusion, without a network."""

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.windows import MARK
from syntagma.tasks.reranking.evaluation import RERANKER_EVALUATOR
from syntagma.tasks.reranking.fusion import fuse
from syntagma.tasks.reranking.judgements import judgements_of
from syntagma.tasks.reranking.reranker import Reranker
from syntagma.tasks.reranking.shared_words import marked_windows


class ByLength(Reranker):
    def logits(self, query, texts):
        return np.array([len(text) for text in texts], float)


def evaluated(*rows):
    return RERANKER_EVALUATOR.run(
        ByLength(), Corpus(DatasetKind.PAIRS, [Pair(*row) for row in rows])
    )


def test_each_window_is_marked_against_the_query():
    pieces = load_bundled("en-transformer").pieces
    text = "Red wings, " + "so " * 16 + "bird and house"
    first, last = marked_windows(pieces, "red wing birds house", text, 20)
    assert first.rows[:9, MARK].tolist() == [0, 3, 3, 0, 0, 0, 3, 3, 0]
    assert last.rows[:6, MARK].tolist() == [0, 0, 0, 1, 2, 0]
    assert last.rows[-4:, MARK].tolist() == [1, 0, 2, 0]


@pytest.mark.parametrize(
    ("given", "expected"), [((0, 1, 4), [0, 0.25, 1]), ((0.2, 0.7), [0.2, 0.7]), ((-1, 1), [0, 1])]
)
def test_grades_are_scaled_only_if_they_must_be(given, expected):
    judged = judgements_of([Pair("q", str(score), score) for score in given], 3)
    assert [*judged["q"].values()] == expected


def test_a_query_with_only_matches_gets_the_texts_most_like_it():
    matches = {"red kite": "a kite", "tea": "green tea", "wine": "red wine", "rain": "wet"}
    judged = judgements_of([Pair(*pair, 5) for pair in matches.items()], 1)
    assert judged["red kite"] == {"a kite": 1, "red wine": 0}


def test_evaluation_scores_each_query_and_gives_ties_no_credit():
    evaluation = evaluated(("q", "long", 1), ("q", "a", 0), ("tie", "x", 1), ("tie", "y", 0))
    assert (evaluation.items, evaluation.metrics["mrr"]) == (2, 0.75)
    assert evaluation.rescore(np.array([0.0, 1])) == pytest.approx(1 / np.log2(3))


def test_a_dataset_with_nothing_to_order_is_refused():
    with pytest.raises(InvalidInputError, match="better and a worse"):
        evaluated(("q", "a", 1))


def test_fusion_ignores_the_first_stage_s_scale_and_survives_ties():
    first, logits = np.array([3.0, 2, 1]), np.array([-2.0, 3, -2])
    assert np.argsort(-fuse(first, logits)).tolist() == [1, 0, 2]
    assert np.allclose(fuse(100 * first + 7, logits), fuse(first, logits))
    assert np.argsort(-fuse(np.ones(3), logits), kind="stable").tolist() == [1, 0, 2]
    assert np.isfinite(fuse(first[:1], logits[:1])).all()
