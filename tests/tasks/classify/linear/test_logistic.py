import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, SyntagmaError
from syntagma.numeric.matrices import sparse
from syntagma.numeric.probability import cross_entropy, probabilities, tune_thresholds
from syntagma.numeric.solvers import solve_l2
from syntagma.tasks.classify.features.examples import folds
from syntagma.tasks.classify.linear.model import NOTHING_KNOWN, LinearClassifier
from tests.tasks.classify.training import (
    accuracy,
    evidence,
    fit,
    labelled,
    labels_of,
    reviews,
    run,
    score,
)

LOGISTIC = "logistic_regression"


def test_the_worked_example_of_jurafsky_and_martin():
    logit = np.dot([2.5, -5, -1.2, 0.5, 2, 0.7], [3, 2, 1, 3, 0, 4.15]) + 0.1
    logits, targets = np.full((2, 1), logit), np.array([[1], [0]])
    assert probabilities(logits, multi_label=True).round(4)[0, 0] == 0.6910
    losses, _ = cross_entropy(logits, targets, multi_label=True)
    assert losses.round(4).tolist() == [0.3696, 1.1746]
    _, error = cross_entropy(np.zeros((1, 1)), targets[:1], multi_label=True)
    assert error[0] * [3, 2, 1] == pytest.approx([-1.5, -1, -0.5])


@pytest.mark.parametrize("multi_label", [False, True])
def test_the_solver_finds_the_optimum_of_scikit_learn(multi_label):
    random = np.random.default_rng(0)
    features = random.normal(0, 0.5, (80, 6)) * (random.random((80, 6)) < 0.5)
    classes = (features[:, :3] + random.normal(0, 0.3, (80, 3))).argmax(axis=1)
    targets, costs = np.eye(3, dtype=bool)[classes], random.uniform(1, 4, 80)
    options = {"multi_label": multi_label, "seed": 0, "progress": ignore_progress}

    weights, bias = solve_l2(sparse(features), targets, costs, tolerance=1e-5, **options)

    padded = np.column_stack((features, np.full(80, 0.5)))
    peer = LogisticRegression(fit_intercept=False, tol=1e-8)
    wanted = targets.T if multi_label else [classes]
    expected = np.vstack([peer.fit(padded, y, sample_weight=costs).coef_ for y in wanted])
    assert np.vstack((weights, 2 * bias)) == pytest.approx(expected.T, abs=2e-3)


@pytest.mark.parametrize("penalty", ["l1", "l2"])
def test_scores_are_as_sure_as_the_labels_are_clean(penalty):
    model = fit(LOGISTIC, labelled(*reviews(1000, noise=0.2)), penalty=penalty)
    fresh = reviews(1000, seed=1, noise=0.2)
    confidence = model.scores([text for text, _ in fresh]).max(axis=1).mean()
    assert accuracy(model, fresh) > 0.68
    assert confidence == pytest.approx(accuracy(model, fresh), abs=0.05)


def test_l1_leaves_most_weights_at_zero():
    model = fit(LOGISTIC, labelled(*reviews(200)), penalty="l1")
    assert model.linear.weights.any(axis=1).mean() < 0.1


@pytest.mark.parametrize("name", [LOGISTIC, "naive_bayes"])
@pytest.mark.parametrize(
    ("texts", "asked"),
    [
        (("send my invoice", "the app crashes", "reset a password"), "it crashes"),
        (("请寄发票给我", "软件总是崩溃", "怎样重设密码"), "又崩溃了"),
        (("пришлите счёт", "приложение падает", "сменить пароль"), "ПАДАЕТ"),
        (("أرسل الفاتورة", "التطبيق يتعطل", "تغيير كلمة المرور"), "يتعطل"),
        (("💰", "💥", "🔑"), "💥💥"),
    ],
)
def test_three_rows_in_any_script(name, texts, asked):
    model = fit(name, labelled(*zip(texts, ("bill", "bug", "login"), strict=True)))
    assert labels_of(model, *texts, asked) == ["bill", "bug", "login", "bug"]


def test_character_ngrams_and_encoders_reach_unseen_words():
    corpus = labelled(
        ("puppy kitten", "pet"), ("horse rabbit", "pet"), ("truck bus", "car"), ("sedan van", "car")
    )
    assert labels_of(fit(LOGISTIC, corpus), "kittens", "trucking") == ["pet", "car"]
    models = {"encoder": load_bundled("en-encoder")}
    model = fit(LOGISTIC, corpus, models=models, encoder="en-encoder", word_ngrams=0, char_ngrams=0)
    assert labels_of(model, "a dog", "a vehicle") == ["pet", "car"]
    weights = evidence(model, "dog, vehicle", "pet")
    assert weights["dog"] > 0 > weights["vehicle"]


def test_balancing_lifts_the_rare_label():
    rows = [row for n, row in enumerate(reviews(600, noise=0.05)) if row[1] == "negative" or n < 60]
    plain, balanced = (fit(LOGISTIC, labelled(*rows), class_weight=w) for w in ("none", "balanced"))
    assert score(balanced, "the box", "positive") > score(plain, "the box", "positive") + 0.1


def test_multi_label_models_give_several_labels_or_none():
    rows = [
        (f"{text} {'refund' * (n % 3 == 0)}", ["money"] * (n % 3 == 0) + ["praise"] * (n % 2))
        for n, (text, _) in enumerate(reviews(120))
    ]
    model = fit(LOGISTIC, labelled(*rows))
    given = model.predict(["a lovely neat refund", "a grim poor box"]).given
    assert given.tolist() == [[True, True], [False, False]]
    assert run(LOGISTIC, labelled(*rows), labelled(*rows[:30])).metrics["held_out_rows"] == 30


def test_a_threshold_has_the_best_f1_and_never_splits_a_tie():
    scores = np.array([0.4] * 5 + [0.3] * 2 + [0.1] * 5)[:, None]
    wanted = np.array([1] * 6 + [0] * 6, bool)[:, None]
    assert tune_thresholds(scores, wanted) == pytest.approx([0.2])
    assert tune_thresholds(scores[4:], wanted[4:]).tolist() == [0.5]


def test_copies_of_a_text_are_held_out_together():
    texts = [f"text {number % 10}" for number in range(50)]
    splits = list(folds(texts, np.ones((50, 1), bool), seed=0))
    assert sorted(row for _, held in splits for row in held) == list(range(50))
    for seen, held in splits:
        assert not {texts[row] for row in seen} & {texts[row] for row in held}


def test_blank_and_long_texts_in_one_batch():
    model = fit(LOGISTIC, labelled(*reviews(40)))
    texts = ["", "ξ", "lovely " * 100_000, "grim"]
    together = model.predict(texts)
    assert together.warnings == [(NOTHING_KNOWN,), (NOTHING_KNOWN,), (), ()]
    assert together.scores.tolist() == [model.scores([text])[0].tolist() for text in texts]
    assert model.scores([]).shape == (0, 2)
    assert model.explain("", "positive") == model.explain("ξ", "positive") == []


@pytest.mark.parametrize(
    ("rows", "params", "named"),
    [
        ([("a", "x"), ("b", "x")], {}, "two labels"),
        ([("", "x"), (" ", "y")], {}, "no word"),
        ([("a", "x"), ("b", ["x", "y"])], {"multi_label": False}, "row 2"),
        ([("a", str(number)) for number in range(2001)], {}, "label_column"),
    ],
)
def test_unfit_datasets_are_refused(rows, params, named):
    with pytest.raises(SyntagmaError, match=named):
        run(LOGISTIC, labelled(*rows), **params)


@pytest.mark.parametrize(
    "damage",
    [
        {"keys": np.array([4, 2], np.uint64)},
        {"weights": np.ones((1, 2), np.float32)},
        {"bias": np.array([0, np.inf])},
    ],
)
def test_damaged_artifacts_are_refused(damage):
    config = {"labels": ["a", "b"], "multi_label": False, "ngrams": {}, "term": "count"}
    arrays = {"keys": np.array([2, 4], np.uint64), "weights": np.ones((2, 2), np.float32)}
    LinearClassifier(Artifact(config, arrays | {"bias": np.zeros(2)}), {})
    with pytest.raises(InvalidArtifactError):
        LinearClassifier(Artifact(config, arrays | {"bias": np.zeros(2)} | damage), {})
