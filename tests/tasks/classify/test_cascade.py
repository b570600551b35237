import pytest

from syntagma.core.errors import InvalidInputError
from tests.tasks.classify.training import evidence, fit, labelled, labels_of, score


def cascade(first, routes, **params):
    models = {"first": first} | {f"routes.{label}": model for label, model in routes.items()}
    return fit("cascade", models=models, first="a", routes=dict.fromkeys(routes, "b"), **params)


@pytest.fixture(scope="module")
def topic():
    return fit("lexicon", words={"food": ["soup"], "other": ["bus"]}, default_label="other")


@pytest.fixture(scope="module")
def mood():
    return fit("lexicon", weights={"hot": 0.1, "cold": -0.1})


def test_the_label_follows_each_stage_and_scores_multiply(topic, mood):
    model = cascade(topic, {"Food": mood})
    assert model.labels == ("negative", "positive", "neutral", "other")
    assert labels_of(model, "cold soup", "cold bus") == ["negative", "other"]
    expected = score(topic, "cold soup", "food") * score(mood, "cold soup", "negative")
    assert score(model, "cold soup", "negative") == pytest.approx(expected)
    assert model.scores(["cold soup", ""]).sum(axis=1) == pytest.approx([1, 1])
    assert list(evidence(model, "cold soup", "negative")) == ["cold"]
    assert list(evidence(model, "cold bus", "other")) == ["bus"]


def test_routes_merge_or_keep_their_paths(topic, mood):
    routes = {"food": mood, "other": mood}
    assert cascade(topic, routes).scores(["hot bus"]) == pytest.approx(mood.scores(["hot bus"]))
    nested = cascade(mood, {"positive": cascade(topic, routes)}, full_paths=True)
    assert labels_of(nested, "hot bus", "cold bus") == ["positive/positive", "negative"]


def test_unfit_stages_are_refused(topic, mood):
    with pytest.raises(InvalidInputError, match=r"'drink'.*'food', 'other'"):
        cascade(topic, {"drink": mood})
    several = fit("naive_bayes", labelled(("a", ["x", "y"]), ("b", [])))
    with pytest.raises(InvalidInputError, match=r"routes\.food.*multi-label"):
        cascade(topic, {"food": several})
