"""Asking a collection questions, with the bundled reader."""

import pytest

from tests.api.search.collection import Collection
from tests.support import ok, problem

FILLER = "The committee met on the second floor and went through the agenda.\n\n" * 90
ARTICLES = {
    "returns": "Returns 😀\n\nPost the item back to us. Refunds are paid within five days.",
    "hours": "Our shop in Leeds opens at nine. The manager is Priya Nair.",
    "staff": "Priya Nair is the manager of the shop.",
}


@pytest.fixture(scope="module")
def shop(client):
    collection = Collection(client)
    collection.add(ARTICLES, region="north")
    collection.add({"south": "The manager of the shop is Tom Weller."}, region="south")
    return collection


def ask(collection, question, **options):
    return ok(collection.post("answer", questions=[question], **options))["results"][0]


def test_an_answer_cites_its_document(database_client):
    collection, text = Collection(database_client), ARTICLES["returns"]
    collection.add(ARTICLES, region="north")
    reply = ok(collection.post("answer", questions=["When are refunds paid?"], offset_unit="utf16"))
    [answer] = reply["results"][0]["answers"]
    assert (reply["model"], reply["encoder"][:11]) == ("en-reader@1", "en-encoder@")
    assert (answer["id"], answer["metadata"]) == ("returns", {"region": "north"})
    assert "five days" in answer["text"]
    assert answer["sentence"]["text"] == "Refunds are paid within five days."
    for span in (answer, answer["sentence"]):
        assert text[span["start"] - 1 : span["end"] - 1] == span["text"]  # the emoji counts twice

    ok(collection.delete("returns"))
    assert ask(collection, "When are refunds paid?")["answers"] == []


def test_equal_answers_are_merged(shop):
    answers = ask(shop, "Who is the manager of the shop?", k=5, min_score=0)["answers"]
    assert sorted(own["text"] for own in answers[:2]) == ["Priya Nair", "Tom Weller"]
    assert [own["text"] for own in answers].count("Priya Nair") == 1


@pytest.mark.parametrize("mode", ["hybrid", "keyword", "semantic"])
def test_a_filter_limits_what_is_read(shop, mode):
    north = [{"field": "region", "op": "eq", "value": "north"}]
    answers = ask(shop, "Who is the manager?", filter=north, mode=mode, k=9, min_score=0)["answers"]
    assert answers[0]["text"] == "Priya Nair"
    assert "south" not in {own["id"] for own in answers}


def test_it_declines_unless_told_to_answer(shop):
    question = "How many moons does Jupiter have?"
    assert ask(shop, question) == {"answers": [], "warnings": []}
    assert len(ask(shop, question, min_score=0, values=None)["answers"]) == 1


def test_the_right_passage_of_a_long_document_is_read(client):
    collection, text = Collection(client), f"{FILLER}The boiler was installed in 2019.\n\n{FILLER}"
    sections = [{"start": 0, "page": 1}, {"start": len(FILLER), "page": 7, "heading": "Heating"}]
    ok(collection.post("documents", documents=[{"id": "log", "text": text, "sections": sections}]))
    [answer] = ask(collection, "When was the boiler installed?", depth=1)["answers"]
    assert (answer["text"], answer["start"]) == ("2019", text.index("2019"))
    assert (answer["page"], answer["heading"]) == (7, "Heating")


def test_what_is_not_read_is_reported(shop, client):
    empty = Collection(client)
    assert "no text to read" in ask(empty, "Who?", min_score=0)["warnings"][0]
    empty.add({"blank": " "})
    assert "no text to read" in ask(empty, "Who?", min_score=0)["warnings"][0]
    assert "blank" in ask(shop, " ", min_score=0)["warnings"][0]
    assert "question is longer" in ask(shop, "shop " * 65, depth=1)["warnings"][0]


@pytest.mark.parametrize(
    ("fields", "status", "named"),
    [
        ({"depth": 51}, 422, "depth"),
        ({"model": "en-encoder"}, 422, "reader"),
        ({"values": "en-reader"}, 422, "value_extractor"),
        ({"model": "nobody"}, 404, "nobody"),
        ({"questions": ["Who?"] * 1001}, 413, "SYNTAGMA_MAX_TEXTS"),
    ],
)
def test_bad_requests(shop, fields, status, named):
    response = shop.post("answer", **{"questions": ["Who?"], **fields})
    assert named in problem(response, status)["detail"]
