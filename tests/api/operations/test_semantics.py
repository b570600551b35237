import pytest

import syntagma
from tests.support import (
    evaluate,
    finished,
    import_model,
    ok,
    problem,
    results,
    succeeded,
    train,
    upload,
)
from tests.tasks.semantics.models import SHOP

PRODUCTS = """name,price,weight,maker
Kettle,20,2,Acme
Toaster,35,3,Acme
Blender,60,5,Volt
Mixer,80,4,Volt
Iron,25,1,Nordic
Heater,45,9,Nordic
"""
PAIRS = [
    ("How much does the Kettle cost?", "price(Kettle)"),
    ("What is the price of the Mixer?", "price(Mixer)"),
    ("How much does the Toaster weigh?", "weight(Toaster)"),
    ("Who makes the Blender?", "maker(Blender)"),
    ("Who makes the cheapest product?", "maker(argmin(product, price))"),
    ("Which products come from Acme?", "product(x) & maker(x,Acme)"),
    ("List the products from Volt", "product(x) & maker(x,Volt)"),
    ("How many products come from Volt?", r"count(\x.product(x) & maker(x,Volt))"),
    ("How many products are there?", "count(product)"),
    ("Which products cost less than 30?", "product(x) & price(x) < 30"),
    ("Which products cost more than 50?", "product(x) & price(x) > 50"),
    ("Which products weigh more than 3?", "product(x) & weight(x) > 3"),
    ("What is the cheapest product?", "argmin(product, price)"),
    ("What is the heaviest product?", "argmax(product, weight)"),
    ("What is the heaviest product from Acme?", r"argmax(\x.product(x) & maker(x,Acme), weight)"),
]
NEW_COMBINATIONS = {
    "How much does the Heater cost?": [45],
    "What is the cheapest product from Nordic?": ["Iron"],
    "How many products cost less than 40?": 3,
    "Which products weigh less than 3?": ["Iron", "Kettle"],
    "Who makes the heaviest product?": ["Nordic"],
}


def export(client, model, **params):
    return client.get(f"/v1/models/{model.replace('@', '/versions/')}/export", params=params)


@pytest.fixture(scope="module")
def shop(client):
    return succeeded(client, import_model(client, "semantics-shop", SHOP, "semantics"))["model"]


@pytest.fixture(scope="module")
def pairs(client):
    rows = [{"question": question, "formula": formula} for question, formula in PAIRS]
    return upload(client, "formula_questions", rows)


def test_sentences_and_formulas(client, shop):
    texts = ["How many products come from Acme?", "🙂 Which gadgets?"]
    answered, failed = results(client, "semantics", model=shop, texts=texts, offset_unit="utf16")
    assert answered == {
        "readings": [{"formula": r"count(\x.(product(x) & maker(x,Acme)))", "value": 2}],
        "failure": None,
        "warnings": [],
    }
    assert (failed["failure"]["start"], failed["failure"]["unknown_words"]) == (9, ["gadgets"])
    (direct,) = results(client, "semantics", model=shop, texts=["∃x.price(x) > 999"], formulas=True)
    assert direct["readings"] == [{"formula": "exists x.(price(x) > 999)", "value": True}]


def test_errors(client, shop):
    texts = ["price(", "count(product)", r"(\x.x(x))(\x.x(x))"]
    faulty, sound, endless = results(client, "semantics", model=shop, texts=texts, formulas=True)
    assert (faulty["failure"]["code"], endless["failure"]["code"]) == (
        "invalid_formula",
        "work_limit",
    )
    assert sound["readings"][0]["value"] == 4
    refused = import_model(client, "semantics-faulty", "facts: [P(x)]", "semantics")
    assert "facts[0]" in problem(refused, 422)["detail"]


def test_the_file_is_exported_again_however_it_was_saved(client, shop):
    saved = SHOP.replace("\n", "\r\n").encode("utf-16")
    model = succeeded(client, import_model(client, "semantics-saved", saved, "semantics"))["model"]
    for each in (shop, model):
        exported = export(client, each, format="semantics")
        assert exported.text.replace("\r\n", "\n") == SHOP


def test_a_grammar_is_evaluated_on_answers_or_formulas(client, shop):
    rows = [
        {"question": "Which products come from Acme?", "answers": ["toaster 2", "KETTLE"]},
        {"question": "What's the price of Kettle?", "answers": "19.90"},
        {"question": "How many products come from Volt?", "formula": "count(maker(Blender))"},
        {"question": "Which gadgets come from Nowhere?", "answers": []},
        {"question": "Which products come from Volt?"},
    ]
    metrics = evaluate(client, shop, upload(client, "formula_questions", rows))["metrics"]
    assert (metrics["correct"], metrics["questions"], metrics["coverage"]) == (3, 4, 0.75)


def test_a_learnt_parser_combines_what_it_has_seen(client, pairs, tmp_path):
    tables = {"product": upload(client, "documents", PRODUCTS, "products.csv", text_column="name")}
    model = train(
        client, "semantics-learnt", "semantic_parser", "learnt_semantics", pairs, tables=tables
    )
    found = results(client, "semantics", model=model, texts=list(NEW_COMBINATIONS))
    assert [result["readings"][0]["value"] for result in found] == list(NEW_COMBINATIONS.values())
    assert evaluate(client, model, pairs)["metrics"]["accuracy"] == 1

    texts = ["Who makes the Teapot?", "Bonjour"]
    unknown, foreign = results(client, "semantics", model=model, texts=texts, k=3)
    assert "'Teapot'" in unknown["warnings"][0]
    assert foreign["failure"]["unknown_words"] == ["Bonjour"]

    archive = tmp_path / "learnt.zip"
    archive.write_bytes(export(client, model).content)
    assert syntagma.semantics(list(NEW_COMBINATIONS), model=archive) == found


def test_a_learnt_parser_can_use_an_imported_models_facts(client, shop, pairs):
    body = {"task": "semantic_parser", "algorithm": "learnt_semantics", "dataset": pairs}
    url = "/v1/models/semantics-on-shop/train"
    assert "either `facts` or `tables`" in problem(client.post(url, json=body), 422)["detail"]
    trained = succeeded(client, client.post(url, json={**body, "params": {"facts": shop}}))
    assert any(
        "row 3: No fact or rule gives the predicate weight" in w for w in trained["warnings"]
    )
    body = {"model": trained["model"], "texts": ["Which products come from St. Clair?"]}
    (result,) = ok(client.post("/v1/semantics", json=body))["results"]
    assert result["readings"][0]["value"] == ["Café press"]


def test_a_faulty_training_formula_names_its_row(client, shop):
    dataset = upload(client, "formula_questions", [{"question": "Why?", "formula": "price("}])
    body = {"task": "semantic_parser", "algorithm": "learnt_semantics", "dataset": dataset}
    reply = client.post("/v1/models/semantics-bad/train", json={**body, "params": {"facts": shop}})
    assert "row 1: At character 7" in str(finished(client, reply)["error"])
