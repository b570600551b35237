import numpy as np
import pytest
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.metrics import mutual_info_score
from sklearn.naive_bayes import BernoulliNB, MultinomialNB

from syntagma.tasks.classify.features.selection import information_gain
from tests.tasks.classify.training import BLAME, PRAISE, evidence, fit, labelled, reviews, score


@pytest.mark.parametrize(("variant", "expected"), [("multinomial", 0.8325), ("binary", 0.6098)])
def test_the_binarised_example_of_jurafsky_and_martin(variant, expected):
    corpus = labelled(
        ("it was pathetic the worst part was the boxing scenes", "-"),
        ("no plot twists or great scenes", "-"),
        ("and satire and great plot twists", "+"),
        ("great scenes great film", "+"),
    )
    model = fit("naive_bayes", corpus, variant=variant)
    assert round(score(model, "great great scenes", "+"), 4) == expected


@pytest.mark.parametrize("multi_label", [False, True])
@pytest.mark.parametrize(
    ("variant", "peer"), [("multinomial", MultinomialNB), ("bernoulli", BernoulliNB)]
)
def test_probabilities_equal_those_of_scikit_learn(variant, peer, multi_label):
    rows = reviews(41, noise=0.3)
    texts, labels = zip(*rows, strict=True)
    counts = CountVectorizer(ngram_range=(1, 2)).fit_transform(texts)
    params = {"variant": variant, "alpha": 0.5, "word_ngrams": 2, "multi_label": multi_label}
    expected = peer(alpha=0.5).fit(counts, labels).predict_proba(counts)
    assert fit("naive_bayes", labelled(*rows), **params).scores(texts) == pytest.approx(
        expected, abs=1e-5
    )


def test_negation_marking_tells_a_word_from_its_denial():
    corpus = labelled(("good", "+"), ("not good", "-"), ("bad", "-"), ("not bad", "+"))
    assert score(fit("naive_bayes", corpus), "isn't good", "-") == pytest.approx(0.5)
    assert score(fit("naive_bayes", corpus, negation=True), "isn’t good", "-") > 0.6
    german = fit("naive_bayes", corpus, negation=True, negators=["not", "nicht"])
    assert score(german, "nicht good", "-") > 0.6


def test_evidence_adds_up_to_the_log_odds():
    model = fit("naive_bayes", labelled(*reviews(40)), word_ngrams=2)
    text = "the superb box was lovely, and rather grim today"
    chance = score(model, text, "positive")
    weights = [span.weight for span in model.explain(text, "positive")]
    assert sum(weights) == pytest.approx(np.log(chance / (1 - chance)), abs=1e-4)


def test_information_gain_is_mutual_information():
    table = np.array([[5, 1, 0], [2, 6, 4]])
    expected = mutual_info_score(None, None, contingency=table) / np.log(2)
    assert information_gain(table[:1], table.sum(axis=0)) == pytest.approx([expected])


@pytest.mark.parametrize("multi_label", [False, True])
def test_selection_keeps_the_telling_words(multi_label):
    model = fit("naive_bayes", labelled(*reviews(200)), max_features=12, multi_label=multi_label)
    text = ". ".join(("the", "box", "today", *PRAISE, *BLAME))
    assert set(evidence(model, text, "positive")) == {*PRAISE, *BLAME}
