"""Searched fields, sections, deleting by filter and changing metadata."""

import pytest

from app.services.search import documents
from tests.api.search.collection import Collection
from tests.support import ok, problem, succeeded


def equals(field, value):
    return [{"field": field, "op": "eq", "value": value}]


@pytest.fixture
def shelf(database_client, monkeypatch):
    shelf = Collection(database_client, fields={"title": 3})
    shelf.add({"kite": "red kite", "barn": "red barn"}, shelf="a", size={"width": 1, "depth": 2})
    shelf.add({"lake": "red lake"}, shelf="b")
    monkeypatch.delattr(documents, "encode_documents")
    return shelf


def patch(shelf, **body):
    return shelf.client.patch(f"{shelf.url}/documents", json=body)


def test_documents_are_deleted_by_filter_or_by_id(shelf):
    for body in ({}, {"filter": equals("shelf", "a"), "ids": []}):
        problem(shelf.post("delete", **body), 422)
    for empty in ([], [{"all": []}], [{"not": {"any": []}}], [{"any": [{"all": []}]}]):
        problem(shelf.post("delete", filter=empty), 422)
    assert ok(shelf.post("delete", filter=equals("shelf", "a"))) == {"deleted": 2}
    assert ok(shelf.post("delete", filter=equals("shelf", "a"))) == {"deleted": 0}
    assert (shelf.ids("red"), shelf.describe()["documents"]) == (["lake"], 1)
    assert ok(shelf.post("delete", ids=["lake", "lake", "kite"])) == {"deleted": 1}
    assert (shelf.ids("red"), shelf.describe()["documents"]) == ([], 0)


def test_metadata_changes_without_the_encoder(shelf):
    before = shelf.hits("bird", mode="semantic", k=1)[0]["score"]
    change = {"title": "Falconry", "shelf": None, "size": {"width": 5}}
    document = ok(shelf.client.patch(shelf.document_url("kite"), json={"metadata": change}))
    assert document["metadata"] == {"size": {"width": 5, "depth": 2}, "title": "Falconry"}
    assert shelf.ids("falconry", mode="keyword") == ["kite"]
    assert shelf.ids("red", filter=equals("shelf", "a")) == ["barn"]
    assert shelf.hits("bird", mode="semantic", k=1)[0]["score"] == before

    reply = ok(patch(shelf, filter=equals("size.depth", 2), metadata={"shelf": "a"}))
    assert reply == {"matched": 2, "changed": 1}
    ok(patch(shelf, documents=[{"id": "lake", "metadata": {"shelf": "a"}}]))
    assert len(shelf.ids("red", filter=equals("shelf", "a"))) == 3


def test_a_change_that_fails_for_one_document_changes_none(shelf, monkeypatch):
    monkeypatch.setattr("app.services.search.contents._BATCH_DOCUMENTS", 1)
    ok(patch(shelf, documents=[{"id": "lake", "metadata": {"notes": "x" * 40_000}}]))
    response = patch(shelf, filter=[], metadata={"shelf": "z", "more": "x" * 40_000})
    assert "'lake'" in problem(response, 422)["detail"]
    changes = [{"id": name, "metadata": {"shelf": "z"}} for name in ("kite", "absent")]
    problem(patch(shelf, documents=changes), 404)
    problem(patch(shelf, metadata={"shelf": "z"}), 422)
    assert shelf.ids("red", filter=equals("shelf", "z")) == []


@pytest.mark.parametrize("mode", ["keyword", "hybrid"])
def test_a_field_counts_by_its_weight(client, mode):
    given = [
        {"id": "text", "text": "violin lessons", "metadata": {"about": {"title": "music"}}},
        {"id": "title", "text": "music lessons", "metadata": {"about": {"title": ["violin"]}}},
        {"id": "code", "text": "", "metadata": {"sku": 4417, "unsearched": "violin"}},
    ]
    for weight, first in (5, "title"), (0.5, "text"):
        shelf = Collection(client, fields={"about.title": weight, "sku": 1})
        ok(shelf.post("documents", documents=given))
        assert shelf.ids("4417", mode=mode)[0] == "code"
        assert shelf.ids("violin", mode="keyword")[0] == first
        assert sorted(shelf.ids("violin", mode=mode, k=2)) == ["text", "title"]


def test_fields_change_only_by_reindexing(client):
    shelf = Collection(client)
    shelf.add({"kite": "red kite"}, title="Falconry")
    problem(client.put(shelf.url, json={"fields": {"title": 2}}), 409)
    for fields in ({"title": 0}, {"a" * 300: 1}, dict.fromkeys("abcdefghijklmnop", 1)):
        assert "fields" in problem(shelf.post("reindex", fields=fields), 422)["detail"]
    succeeded(client, shelf.post("reindex", fields={"title": 2}))
    assert ok(client.put(shelf.url))["fields"] == {"title": 2}
    assert shelf.ids("falconry", mode="keyword") == ["kite"]


def test_a_passage_gives_its_page_and_heading(database_client):
    pages = ["Preface 🍵. ", "The violin is tuned. ", "Tea is served at noon. " * 90, "A red kite."]
    starts = [len("".join(pages[:count])) for count in (1, 2, 3)]
    places = [{"page": 1, "heading": "Music"}, {"page": 2}, {"heading": "Birds"}]
    sections = [{"start": start, **own} for start, own in zip(starts, places, strict=True)]
    shelf, document = Collection(database_client), {"id": "book", "text": "".join(pages)}
    ok(shelf.post("documents", documents=[{**document, "sections": sections}]))
    for query, page, place in ("preface", 0, {}), ("violin", 1, places[0]), ("kite", 3, places[2]):
        for mode in ("keyword", "hybrid", "semantic"):
            passage = shelf.hits(query, mode=mode, passage=True)[0]["passage"]
            assert passage.pop("text") == pages[page].strip()
            assert {key: passage[key] for key in passage.keys() - {"start", "end"}} == place

    stored = ok(shelf.client.patch(shelf.document_url("book"), json={"metadata": {"a": 1}}))
    assert stored["sections"][1] == {"start": starts[1], "page": 2, "heading": None}
    for faulty in (sections[::-1], [{"start": 10**6}]):
        response = shelf.post("documents", documents=[{**document, "sections": faulty}])
        assert "documents[0].sections" in problem(response, 422)["detail"]
