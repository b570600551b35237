import pytest

from tests.support import evaluate, problem, results, train, upload

FILMS = """text,label
just plain boring,negative
entirely predictable and lacks energy,negative
no surprises and very few laughs,negative
very powerful,positive
the most fun film of the summer,positive
"""


def test_the_naive_bayes_example_of_jurafsky_and_martin(database_client):
    client = database_client
    dataset = upload(client, "labelled", FILMS, "films.csv")
    model = train(client, "classify-films", "classifier", "naive_bayes", dataset)

    (result,) = results(client, "classify", model=model, texts=["predictable with no fun"])

    assert (result["label"], result["labels"]) == ("negative", ["negative"])
    assert round(result["scores"]["negative"], 4) == 0.6505
    assert "evidence" not in result
    assert evaluate(client, model, dataset)["metrics"]["confusion"]["matrix"] == [[3, 0], [0, 2]]


def test_a_multi_label_model_gives_labels(client):
    tags = {"refund": ["money"], "crash": ["bug"], "crash refund": ["bug", "money"], "hello": []}
    rows = [{"text": f"{text} {n}", "labels": tags[text]} for text in tags for n in range(10)]
    dataset = upload(client, "labelled", rows, "tags.jsonl")
    model = train(client, "classify-tags", "classifier", "logistic_regression", dataset)

    both, none = results(
        client, "classify", model=model, texts=["crash refund", "hello"], explain=True
    )

    assert sorted(both["labels"]) == ["bug", "money"]
    assert (none["label"], none["labels"]) == (None, [])


def test_a_cascade_of_lexicons_explains_itself_in_the_callers_units(client):
    words = upload(client, "labelled", "text,label\nhelps,2\nhurts,-1.5\n", "words.csv")
    mood = train(client, "classify-mood", "classifier", "lexicon", words)
    train(client, "classify-topic", "classifier", "lexicon", words={"drink": ["tea"]})
    routes = {"drink": "classify-mood"}
    model = train(
        client, "classify-both", "classifier", "cascade", first="classify-topic", routes=routes
    )

    body = {"model": model, "explain": True, "offset_unit": "utf16"}
    tea, bus = results(client, "classify", texts=["Tea 🍵 helps", "A bus helps"], **body)

    assert (tea["label"], bus["label"]) == ("positive", "neutral")
    (span,) = tea["evidence"]
    assert (span["text"], span["start"], span["end"]) == ("helps", 7, 12)
    assert sum(tea["scores"].values()) == pytest.approx(1)
    assert problem(client.delete("/v1/models/classify-mood"), 409)
    exported = client.get(f"/v1/models/{mood.replace('@', '/versions/')}/export?format=csv")
    assert exported.text.splitlines()[1:] == ["helps,positive,2", "hurts,negative,-1.5"]


def test_a_classifier_must_be_named(client):
    assert "model" in problem(client.post("/v1/classify", json={"texts": ["a"]}), 422)["detail"]
    wrong = client.post("/v1/classify", json={"texts": ["a"], "model": "en-encoder"})
    assert problem(wrong, 422)["code"] == "wrong_task"
