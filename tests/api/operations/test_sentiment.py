import pytest

from tests.support import evaluate, problem, results, train, upload


def analyze(client, text, **options):
    return results(client, "sentiment", texts=[text], **options)[0]


def labelled(client, pairs):
    return upload(client, "labelled", [{"text": text, "label": label} for text, label in pairs])


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("We loved every minute.", {"positive"}),
        ("No faults and no regrets.", {"neutral", "positive"}),
        ("Nobody enjoyed the show.", {"negative"}),
        ("Not the ugliest coat I own, but it is badly made.", {"negative"}),
        ("The parcel has two labels.", {"neutral"}),
        ("Back at the depot 😡", {"negative"}),
    ],
)
def test_labels(client, text, labels):
    result = analyze(client, text)
    scores = result["scores"]
    assert result.keys() == {"label", "scores", "polarity", "warnings"}
    assert result["label"] in labels
    assert result["label"] == max(scores, key=scores.get)
    assert sum(scores.values()) == pytest.approx(1)
    assert result["polarity"] == pytest.approx(scores["positive"] - scores["negative"])


@pytest.mark.parametrize("text", ["", " \r\n"])
def test_a_blank_text_is_neutral(client, text):
    assert analyze(client, text, explain=True, by_sentence=True) == {
        "label": "neutral",
        "scores": {"negative": 0, "neutral": 1, "positive": 0},
        "polarity": 0,
        "warnings": [],
        "evidence": [],
        "sentences": [],
    }


def test_evidence_keeps_a_negator_with_its_word_and_counts_in_the_unit_asked_for(client):
    text = "🍵 The tea was not good."
    result = analyze(client, text, explain=True, offset_unit="utf16")
    top = result["evidence"][0]
    assert (result["label"], top["text"]) == ("negative", "not good")
    assert (top["start"], top["end"]) == (15, 23)
    without = analyze(client, text.replace("not good", ""))
    assert without["scores"]["negative"] < result["scores"]["negative"]


def test_each_sentence_gets_the_verdict_that_it_would_get_alone(client):
    texts = ["\n The café is wonderful. It opens at nine. The queue is awful.", "", "Great tea."]
    options = {"by_sentence": True, "offset_unit": "utf8", "tokenizer": "en-tokenizer@1"}
    first, blank, last = (
        r["sentences"] for r in results(client, "sentiment", texts=texts, **options)
    )
    assert [sentence["label"] for sentence in first] == ["positive", "neutral", "negative"]
    assert (blank, len(last)) == ([], 1)
    for sentence in first:
        alone = analyze(client, texts[0].encode()[sentence["start"] : sentence["end"]].decode())
        assert sentence["scores"] == pytest.approx(alone["scores"], abs=1e-4)


def test_an_unknown_tokenizer_is_not_found(client):
    body = {"texts": ["Fine."], "by_sentence": True, "tokenizer": "missing"}
    assert "missing" in problem(client.post("/v1/sentiment", json=body), 404)["detail"]


def test_any_classifier_of_polarities_serves(client):
    dataset = labelled(client, [("crisp toast", "POSITIVE"), ("soggy toast", "Negative")])
    model = train(client, "toast-polarity", "classifier", "naive_bayes", dataset)
    soggy, blank = results(client, "sentiment", texts=["soggy", ""], model=model, explain=True)
    assert (soggy["label"], soggy["scores"]["neutral"]) == ("negative", 0)
    assert soggy["evidence"][0]["text"] == "soggy"
    assert blank["label"] == "neutral"


def test_a_classifier_of_other_labels_is_refused(client):
    dataset = labelled(client, [("win money", "spam"), ("see you soon", "ham")])
    model = train(client, "not-polarity", "classifier", "naive_bayes", dataset)
    error = problem(client.post("/v1/sentiment", json={"texts": ["hi"], "model": model}), 422)
    assert error["code"] == "not_a_sentiment_model"
    assert "'spam'" in error["detail"]


def test_the_algorithm_trains_on_several_datasets(client):
    pytest.importorskip("torch")
    dataset = labelled(client, [("crisp toast", "positive"), ("toast at nine", "neutral")] * 5)
    further = labelled(client, [("soggy eggs", "negative"), ("crisp eggs", "positive")] * 5)
    params = {"two_class_corpora": {"eggs": further}, "vocabulary_size": 100}
    model = train(client, "breakfast", "classifier", "sentiment", dataset, **params)
    assert analyze(client, "soggy eggs", model=model)["polarity"] < 0
    assert evaluate(client, model, dataset)["metrics"]["accuracy"] == 1
