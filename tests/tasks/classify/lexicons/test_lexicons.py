import csv
import io
import math

import numpy as np
import pytest
from pydantic import ValidationError

from syntagma.bundled import load_bundled
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.classify.lexicons.induction import log_odds
from syntagma.tasks.classify.lexicons.lexicon import NO_MATCH
from tests.tasks.classify.training import (
    BLAME,
    PRAISE,
    evidence,
    fit,
    labelled,
    labels_of,
    reviews,
    run,
    unlabelled,
)

WEIGHTS = {"good": 2, "bad": -2, "cheap": -1, "dirt cheap": 1.5, "no doubt": 0, ":)": 1}


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("GOOD but cheap", "positive"),
        ("dirt  cheap", "positive"),
        ("It isn’t very good", "negative"),
        ("not bad", "positive"),
        ("I did not. Good!", "positive"),
        ("not what I asked for but good", "positive"),
        ("no doubt good", "positive"),
        ("ok :)", "positive"),
        ("goodness", "neutral"),
        ("good and bad", "neutral"),
        ("", "neutral"),
    ],
)
def test_weights_phrases_and_negation(text, label):
    assert labels_of(fit("lexicon", weights=WEIGHTS), text) == [label]


def test_evidence_takes_in_the_negator():
    model = fit("lexicon", weights=WEIGHTS)
    found = evidence(model, "Café: not good or cheap, and bad", "negative")
    assert list(found) == ["not good or cheap", "bad"]
    assert found["bad"] == pytest.approx(2 * found["not good or cheap"])
    assert model.predict(["tea", "bad"]).warnings == [(NO_MATCH,), ()]


def test_words_by_label():
    words = {"bill": ["invoice", "发票"], "bug": ["crash"], "login": ["password"]}
    model = fit("lexicon", words=words, default_label="other")
    assert labels_of(model, "请寄发票", "crash", "no crash", "hi") == [
        "bill",
        "bug",
        "other",
        "other",
    ]
    alone = fit("lexicon", words={"rude": ["twit"]}, default_label="fine", negation=False)
    assert labels_of(alone, "no twit", "hello") == ["rude", "fine"]


def test_a_dataset_gives_weights_or_labels():
    trained = run("lexicon", labelled(("good", "1"), ("bad", "−0,5"), ("Good", "2")))
    assert trained.metrics == {"entries": 2, "labels": ["negative", "positive"]}
    assert "'Good'" in trained.warnings[0]
    named = fit("lexicon", labelled(("cat", "0"), ("oak", "1")), numbers_are_weights=False)
    assert labels_of(named, "an oak") == ["1"]


@pytest.mark.parametrize(
    ("corpus", "named"),
    [
        (None, "params.weights"),
        (labelled(("a", "1"), ("b", "2"), ("c", "high")), "row 3"),
        (labelled(("word " * 13, "x")), "log_odds"),
    ],
)
def test_unfit_lexicons_are_refused(corpus, named):
    with pytest.raises(InvalidInputError, match=named):
        run("lexicon", corpus)


def test_an_export_holds_no_formula():
    model = fit("lexicon", weights={"=1+1": -2, "@sum": 1, 'a,"b': 1})
    rows = list(csv.reader(io.StringIO(b"".join(model.to_csv()).decode("utf-8-sig"))))
    assert rows[1:] == [
        ["'=1+1", "negative", "-2"],
        ["'@sum", "positive", "1"],
        ['a,"b', "positive", "1"],
    ]


@pytest.mark.parametrize("name", ["semantic_axis", "label_propagation"])
def test_seeds_spread_through_the_datasets_own_vectors(name):
    corpus = unlabelled(*(text for text, _ in reviews(600, opinions=3)))
    seeds = {"positive": ["fine", "wondrous"], "negative": ["poor"]}
    model = fit(name, corpus, seeds=seeds, encoder=None)
    found = {entry.text: entry.label for entry in model.entries()}
    assert {found[word] for word in (*PRAISE, "wondrous")} == {"positive"}
    assert {found[word] for word in BLAME} == {"negative"}


def test_seeds_spread_through_an_encoder():
    seeds, models = {"pet": ["dog"], "car": ["truck"]}, {"encoder": load_bundled("en-encoder")}
    model = fit("semantic_axis", unlabelled("a puppy in a vehicle"), models=models, seeds=seeds)
    assert labels_of(model, "puppy", "vehicle") == ["pet", "car"]


def test_unfit_seeds_are_refused():
    with pytest.raises(InvalidInputError, match="no seed of 'b'"):
        run("semantic_axis", unlabelled("x y", "w z"), seeds={"a": ["x"], "b": ["q"]})
    with pytest.raises(ValidationError, match="twice"):
        run("semantic_axis", unlabelled("x y"), seeds={"a": ["x"], "b": ["X"]})


def test_log_odds_follow_the_formula_of_monroe_and_others():
    ratios, z_scores = log_odds(np.array([[8.0, 2], [12, 28]]), prior=5)
    expected = math.log(9 / (25 - 9)) - math.log(3 / (35 - 3))
    assert ratios[0] == pytest.approx([expected, -expected])
    assert z_scores[0, 0] == pytest.approx(expected / math.sqrt(1 / 9 + 1 / 3))


def test_log_odds_find_the_telling_words():
    model = fit("log_odds", labelled(*reviews(200)), words_per_label=6)
    found = {entry.text: entry.label for entry in model.entries()}
    assert found == dict.fromkeys(PRAISE, "positive") | dict.fromkeys(BLAME, "negative")
