import numpy as np
import pytest
from sklearn.metrics import f1_score, precision_recall_fscore_support

from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.scores.labels import calibration_error
from syntagma.tasks.classify.classifier import Classifier
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR


class Table(Classifier):
    """Scores the text "7" by row 7 of a table."""

    def __init__(self, labels, table, multi_label=False):
        self.labels, self.table, self.multi_label = tuple(labels), np.array(table), multi_label

    def scores(self, texts):
        return self.table[[int(text) for text in texts]]

    def explain(self, text, label):
        return []


def evaluate(model, gold):
    rows = [LabelledText(str(number), tuple(labels)) for number, labels in enumerate(gold)]
    return CLASSIFIER_EVALUATOR.run(model, Corpus(DatasetKind.LABELLED, rows))


def test_the_mail_example_of_jurafsky_and_martin():
    labels = ["urgent", "normal", "spam"]
    by_prediction = np.array([[8, 10, 1], [5, 60, 50], [3, 30, 200]])
    predicted, gold = np.divmod(np.repeat(np.arange(9), by_prediction.ravel()), 3)

    metrics = evaluate(Table(labels, np.eye(3)[predicted]), [[labels[g]] for g in gold]).metrics

    per_class = [list(metrics["per_class"][label].values()) for label in labels]
    expected = [
        [0.4211, 0.5, 0.4571, 16],
        [0.5217, 0.6, 0.5581, 100],
        [0.8584, 0.7968, 0.8264, 251],
    ]
    assert np.round(per_class, 4).tolist() == expected
    for name in ("accuracy", "micro_precision", "micro_recall", "micro_f1"):
        assert metrics[name] == pytest.approx(268 / 367)
    macro = [round(metrics[f"macro_{name}"], 4) for name in ("precision", "recall", "f1")]
    assert macro == [0.6004, 0.6323, 0.6139]
    assert metrics["confusion"] == {
        "labels": labels,
        "rows": "gold",
        "columns": "predicted",
        "matrix": by_prediction.T.tolist(),
    }


def test_multi_label_scores_agree_with_scikit_learn():
    random = np.random.default_rng(0)
    table, wanted = random.random((2500, 4)), random.random((2500, 4)) < 0.3
    gold = [np.array(list("abcd"))[row].tolist() for row in wanted]

    evaluation = evaluate(Table("abcd", table, multi_label=True), gold)

    for average in ("micro", "macro"):
        found = [evaluation.metrics[f"{average}_{name}"] for name in ("precision", "recall", "f1")]
        expected = precision_recall_fscore_support(wanted, table >= 0.5, average=average)
        assert found == pytest.approx(expected[:3])
    assert evaluation.metrics["confusion"] is None
    assert evaluation.primary == "macro_f1"
    weights = random.poisson(1, 2500).astype(float)
    resampled = f1_score(wanted, table >= 0.5, average="macro", sample_weight=weights)
    assert evaluation.rescore(weights) == pytest.approx(resampled)


def test_labels_match_across_case_and_unknown_ones_are_errors():
    model = Table(["ham", "spam"], [[0.9, 0.1], [0.2, 0.8], [0.6, 0.4]])
    evaluation = evaluate(model, [["HAM"], ["Spam"], ["eggs"]])
    assert evaluation.metrics["accuracy"] == pytest.approx(2 / 3)
    assert evaluation.metrics["calibration_error"] == pytest.approx((0.1 + 0.2 + 0.6) / 3)
    assert "'eggs'" in evaluation.warnings[0]
    assert evaluation.rescore(np.array([0.0, 1.0, 3.0])) == 0.25


def test_a_dataset_with_none_of_the_models_labels_is_refused():
    with pytest.raises(InvalidInputError, match=r"'0', '1'.*'ham', 'spam'"):
        evaluate(Table(["ham", "spam"], np.eye(2)), [["0"], ["1"]])


def test_errors_within_a_bin_cancel():
    assert calibration_error(np.full(4, 0.75), np.array([True, True, True, False])) == 0
    assert calibration_error(np.ones(2), np.array([True, False])) == 0.5
