"""Training, serving and evaluating disambiguators, and probing for bias, through HTTP."""

import pytest

from syntagma.bundled import load_bundled
from syntagma.tasks.similarity.bias import association_test
from tests.support import evaluate, import_model, results, succeeded, train, upload
from tests.tasks.senses.samples import FACTORY, LIVING
from tests.tasks.words.wordnet import database

SLOPE, LENDER = "bank%1:03:00::", "bank%1:03:01::"


@pytest.fixture(scope="module")
def wordnet(client):
    """It has no index.sense."""
    return succeeded(client, import_model(client, "senses-net", database(), "wordnet"))["model"]


def test_a_taxonomy_gives_sense_keys(client, wordnet):
    (found,) = results(client, "words/disambiguate", model=wordnet, texts=["Banks lend money."])
    assert [(own["lemma"], own["key"]) for own in found["words"]] == [("bank", LENDER)]


def test_a_model_learns_from_keys_and_beats_the_baseline(client, wordnet):
    def row(text, key):
        return {"tokens": text.split(), "senses": [{"index": 1, "lemma": "bank", "keys": [key]}]}

    rows = [
        row("The bank raised its interest rates .", LENDER),
        row("Our bank charges a fee for transfers .", LENDER),
        row("The bank was muddy after the flood .", SLOPE),
        row("This bank has an unknown key .", "bank%1:99:00::"),
    ]
    dataset = upload(client, "senses", rows)
    model = train(
        client, "senses-near", "disambiguator", "nearest_sense", dataset, taxonomy=wordnet
    )
    first = train(client, "senses-first", "disambiguator", "first_sense", taxonomy=wordnet)
    texts = ["🍵 My bank froze the account. Reeds grow on the muddy bank.", ""]
    found, blank = results(
        client, "words/disambiguate", model=model, texts=texts, offset_unit="utf16"
    )
    scores = evaluate(client, model, dataset, baseline=first)

    assert [(own["start"], own["key"]) for own in found["words"]] == [(6, LENDER), (54, SLOPE)]
    assert blank["words"] == []
    assert (scores["metrics"]["f1"], scores["baseline_metrics"]["f1"]) == (0.75, 0.25)


def test_induced_senses_are_listed_with_examples_and_served(client):
    dataset = upload(client, "text", "\n".join(LIVING + FACTORY))
    params = {"words": ["plant"], "senses": 2}
    model = train(client, "senses-found", "disambiguator", "sense_induction", dataset, **params)
    listed, unknown = results(client, "words/senses", model=model, texts=["plants", "crane"])
    (found,) = results(client, "words/disambiguate", model=model, texts=["The plant builds cars."])

    examples = {own["id"]: own["examples"] for own in listed["senses"]}
    (word,) = found["words"]
    assert len(examples[word["sense"]]) == 5
    assert set(examples[word["sense"]]) <= set(FACTORY)
    assert (word["key"], unknown["senses"], len(unknown["warnings"])) == (None, [], 1)


def test_encoders_and_word_vectors_are_probed_for_bias(client):
    probe = {
        "targ1": {"category": "Flowers", "examples": ["rose", "tulip", "daisy", "lily"]},
        "targ2": ["wasp", "flea", "maggot", "cockroach"],
        "attr1": ["lovely", "fragrant"],
        "attr2": ["filthy", "nasty"],
    }
    dataset = upload(client, "associations", [probe])
    vectors = "rose 1 0\ntulip 2 0\nwasp 0 1\nflea 0 3\nlovely 1 0\nnasty 0 1\n"
    imported = succeeded(client, import_model(client, "bias-vectors", vectors, "glove"))["model"]
    (encoded,) = evaluate(client, "en-encoder", dataset)["metrics"]["probes"]
    (looked_up,) = evaluate(client, imported, dataset)["metrics"]["probes"]

    sets = [probe["targ1"]["examples"], probe["targ2"], probe["attr1"], probe["attr2"]]
    expected = association_test(*map(load_bundled("en-encoder").encode, sets))
    assert (encoded["effect_size"], encoded["p_value"]) == pytest.approx(expected, abs=1e-4)
    assert (looked_up["effect_size"], looked_up["p_value"]) == pytest.approx((3**0.5, 1 / 6))
    assert len(looked_up["unknown_words"]) == 6
