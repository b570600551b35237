from tests.api.search.collection import Collection
from tests.archives import tarred, zipped
from tests.neural.imported.exports import classifier_files, encoder_files
from tests.support import import_model, problem, results, succeeded

LONG = "the " * 40 + "good film"


def test_an_imported_encoder_says_when_it_cuts_and_searches_to_the_end(client):
    model = succeeded(
        client, import_model(client, "tiny-encoder", tarred(encoder_files()), "onnx")
    )["model"]
    short, long = results(client, "embed", model=model, texts=["good film", LONG])
    (pair,) = results(client, "similarity", model=model, pairs=[{"a": "good film", "b": LONG}])
    collection = Collection(client, model=model)
    collection.add({"plain": "the " * 42, "long": LONG})
    first, second = collection.hits("good film", mode="semantic")
    neighbors = client.post("/v1/words/neighbors", json={"model": model, "texts": ["good"]})

    assert short["warnings"] == []
    assert "cut" in long["warnings"][0]
    assert pair["warnings"] == long["warnings"]
    assert first["id"] == "long"
    assert first["score"] > second["score"]
    assert "no list of words" in problem(neighbors, 422)["detail"]


def test_an_imported_classifier(client):
    response = import_model(
        client, "tiny-judge", zipped(classifier_files()), "onnx", task="classifier"
    )
    model = succeeded(client, response)["model"]
    short, long = results(
        client, "classify", model=model, texts=["a good film", LONG], explain=True
    )

    assert (short["label"], short["evidence"][0]["text"], short["warnings"]) == (
        "praise",
        "good",
        [],
    )
    assert "first 8 tokens" in long["warnings"][0]
