import pytest

from tests.support import evaluate, import_model, problem, results, succeeded, train, upload
from tests.tasks.words.wordnet import database


def test_the_default_encoder_knows_words(client):
    river, rare, blank = results(client, "words/neighbors", texts=["River", "puppy", " "], k=5)
    pairs = [{"a": "car", "b": other} for other in ("vehicle", "pudding")]
    near, far = results(client, "words/similarity", pairs=pairs)
    (analogy,) = results(
        client, "words/analogy", analogies=[{"a": "boy", "b": "brother", "c": "girl"}]
    )

    assert "stream" in [own["word"] for own in river["neighbors"]]
    assert "dog" in [own["word"] for own in rare["neighbors"]]
    assert (blank["neighbors"], len(blank["warnings"])) == ([], 1)
    assert near["score"] > far["score"] + 0.3
    assert analogy["candidates"][0]["word"] == "sister"


@pytest.mark.parametrize(("option", "value"), [("measure", "resnik"), ("pos", "noun")])
def test_an_option_that_the_model_lacks_is_refused(client, option, value):
    response = client.post("/v1/words/neighbors", json={"texts": ["tea"], option: value})
    assert problem(response, 422)["detail"].startswith(option)


def test_vectors_are_imported_evaluated_and_exported(client):
    glove = "man 1 0 0\nwoman 0 1 0\nking 1 0 1\nqueen 0 1 1\ntea -1 0 0\n"
    model = succeeded(client, import_model(client, "royals", glove, "word2vec"))["model"]
    pairs = [{"a": "man", "b": other} for other in ("tea", "walrus")]
    known, unknown = results(client, "words/similarity", model=model, pairs=pairs)
    analogies = upload(client, "text", ": family\nman king woman queen\n")
    exported = client.get("/v1/models/royals/versions/1/export", params={"format": "word2vec"})

    assert (known["score"], unknown["score"]) == (-1, None)
    assert "walrus" in unknown["warnings"][0]
    assert evaluate(client, model, analogies)["metrics"]["sections"] == {"family": 1}
    assert exported.text == f"5 3\n{glove}"


def test_a_thesaurus_explains_neighbours_from_parsed_text(client):
    text = "She poured the hot tea.\nHe poured the hot coffee.\nThey drove an old car.\n"
    dataset = upload(client, "text", text)
    model = train(client, "drinks", "thesaurus", "dependency", dataset, min_count=1)
    (tea,) = results(client, "words/neighbors", model=model, texts=["tea"], measure="jaccard")

    assert [own["word"] for own in tea["neighbors"]] == ["coffee"]
    assert {"obj-of:pour", "amod:hot"} <= set(tea["neighbors"][0]["shared_contexts"])


def test_a_taxonomy_lists_compares_and_chooses_senses(client):
    model = succeeded(client, import_model(client, "small-net", database(), "wordnet"))["model"]
    banks, unknown = results(client, "words/senses", model=model, texts=["banks", "walrus"])
    (pair,) = results(client, "words/similarity", model=model, pairs=[{"a": "geese", "b": "dog"}])
    texts = ["Hi 🍵. The bank lends money. I saw a bank and a dog.", ""]
    text, blank = results(
        client, "words/disambiguate", model=model, texts=texts, offset_unit="utf16"
    )

    assert [own["relations"] for own in banks["senses"]] == [
        {"hypernym": ["slope.n.01"]},
        {"hypernym": ["company.n.01"]},
    ]
    assert (unknown["senses"], len(unknown["warnings"])) == ([], 1)
    assert (pair["score"], pair["subsumer"]) == (1 / 3, "animal.n.01")
    assert [(own["start"], own["sense"], own["method"]) for own in text["words"]] == [
        (11, "bank.n.02", "lesk"),
        (37, "bank.n.01", "most_frequent"),
        (48, "dog.n.01", "most_frequent"),
    ]
    assert blank["words"] == []
