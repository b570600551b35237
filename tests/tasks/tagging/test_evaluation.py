import numpy as np
import pytest

from syntagma.tasks.tagging.evaluation import score_spans, score_tags


def test_tags_by_hand():
    scored = score_tags([["N", "V", "N"], ["V"]], [["N", "N", "N"], ["V"]])
    assert scored.metrics["accuracy"] == 0.75
    assert scored.metrics["per_tag"] == {
        "N": {"precision": 2 / 3, "recall": 1, "f1": 0.8, "support": 2},
        "V": {"precision": 1, "recall": 0.5, "f1": 2 / 3, "support": 2},
    }
    assert scored.rescore(np.array([2.0, 0.0])) == pytest.approx(2 / 3)


def test_a_span_needs_its_label_and_both_ends():
    gold = [["I-PER", "I-PER", "O", "I-LOC"], ["I-ORG"]]
    scored = score_spans(gold, [["S-PER", "S-PER", "O", "S-LOC"], ["S-LOC"]])
    figures = [scored.metrics[name] for name in ("precision", "recall", "f1", "accuracy")]
    assert figures == pytest.approx([1 / 4, 1 / 3, 2 / 7, 3 / 5])
    assert scored.metrics["per_label"]["LOC"]["precision"] == 0.5
    assert scored.rescore(np.ones(2)) == scored.metrics[scored.primary]
    assert scored.rescore(np.array([1.0, 0.0])) == pytest.approx(2 / 5)


def test_no_spans_score_zero():
    assert score_spans([["O"]], [["O"]]).metrics["f1"] == 0
