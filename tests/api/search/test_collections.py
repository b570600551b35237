import json

import pytest

from tests.api.search.collection import Collection
from tests.support import finished, ok, problem, succeeded, upload


def test_a_collection_is_created_once_and_pins_its_encoder(database_client):
    client, url = database_client, "/v1/collections/life-cycle"
    assert client.put(url).status_code == 201
    again = client.put(url, json={"language": "english"})
    assert (again.status_code, again.json()["model"]) == (200, "en-encoder@1")
    assert problem(client.put(url, json={"language": "fr"}), 409)["code"] == "collection_exists"
    assert again.json() in ok(client.get("/v1/collections", params={"limit": 1000}))["items"]
    assert "collection " in problem(client.delete("/v1/models/en-encoder"), 409)["detail"]
    assert client.delete(url).status_code == 204
    for response in client.get(url), client.delete(url), client.post(f"{url}/duplicates", json={}):
        assert problem(response, 404)["code"] == "collection_not_found"


def test_bad_collections_are_refused(client):
    problem(client.put("/v1/collections/a b", json={}), 422)
    problem(client.put("/v1/collections/bad", json={"language": "klingon"}), 422)
    problem(client.put("/v1/collections/bad", json={"model": "absent"}), 404)
    problem(client.get("/v1/collections/bad"), 404)


def test_documents_are_replaced_deleted_and_counted(database_client):
    shelf = Collection(database_client)
    assert shelf.add({"1": "red kite", "2": "blue lake"})["created"] == 2
    reply = shelf.add({"1": "green barn", "3": "", "4": ""})
    assert reply == {"added": 2, "replaced": 1, "created": 2, "updated": 1, "warnings": []}
    assert shelf.delete("2").status_code == 204
    assert problem(shelf.delete("2"), 404)["code"] == "document_not_found"
    assert shelf.describe()["documents"] == 3
    assert shelf.ids("red kite lake barn", mode="keyword") == ["1"]
    assert shelf.add({"2": "blue lake"})["created"] == 1
    assert shelf.ids("lake")[0] == "2"


def test_the_last_of_a_repeated_id_wins_with_a_warning(database_client):
    shelf = Collection(database_client)
    documents = [{"id": "1", "text": "first"}, {"id": "1", "text": "last"}]
    assert ok(shelf.post("documents", documents=documents))["warnings"]
    assert [hit["text"] for hit in shelf.hits("first")] == ["last"]


def test_any_text_is_an_id_and_pages_are_in_code_point_order(database_client):
    shelf = Collection(database_client)
    ids = ["a", "a\n", "a/b/", "/", "A", "a%2Fb", "?#", " ", "é", "🍵" * 512, "'; --", "x/search"]
    metadata = {"z": [1, 2.5, None], "a": {"big": 2**63 + 1}}
    shelf.add({key: f"text of {key}" for key in ids}, **metadata)
    for key in ids:
        expected = {"id": key, "text": f"text of {key}", "metadata": metadata}
        assert ok(database_client.get(shelf.document_url(key))) == expected
    ok(shelf.delete(ids.pop(2)))
    listed, params = [], {"limit": 5, "cursor": ""}
    while params["cursor"] is not None:
        page = ok(database_client.get(f"{shelf.url}/documents", params=params))
        listed += [document["id"] for document in page["items"]]
        params["cursor"] = page["next_cursor"]
    assert listed == sorted(ids)


@pytest.mark.parametrize(
    "fault",
    [
        {"id": ""},
        {"id": "a\0"},
        {"id": "x" * 513},
        {"text": "a\0b"},
        {"text": "cut \ud83c"},
        {"metadata": {"a": [{"b": "\0"}]}},
        {"metadata": {"\0": 1}},
        {"metadata": {"a": float("nan")}},
        {"metadata": {"a": "x" * 70_000}},
        {"metadata": {"x" * 300: 1}},
        {"metadata": json.loads('{"a":' * 30 + "1" + "}" * 30)},
    ],
)
def test_one_bad_document_refuses_the_batch(database_client, fault):
    shelf = Collection(database_client, "stays-empty")
    body = json.dumps({"documents": [{"id": "1", "text": "a"}, {"id": "2", "text": "b", **fault}]})
    headers = {"content-type": "application/json"}
    response = database_client.post(f"{shelf.url}/documents", content=body, headers=headers)
    assert f"documents[1].{next(iter(fault))}" in problem(response, 422)["detail"]
    assert shelf.describe()["documents"] == 0


def test_a_dataset_is_loaded_by_a_job(client):
    shelf = Collection(client)
    rows = [{"id": f"d{n}", "text": f"item {n}", "metadata": {"n": n}} for n in range(2100)]
    result = succeeded(client, shelf.post("load", dataset=upload(client, "documents", rows)))
    assert result["documents"] == shelf.describe()["documents"] == 2100
    assert shelf.ids("item", filter=[{"field": "n", "op": "gte", "value": 2099}]) == ["d2099"]

    spoilt = upload(
        client, "documents", [{"id": "new", "text": "a"}, {"id": "x" * 600, "text": "b"}]
    )
    assert "row 2" in finished(client, shelf.post("load", dataset=spoilt))["error"]["detail"]
    assert shelf.describe()["documents"] == 2100
    problem(shelf.post("load", dataset=upload(client, "text", "a line\n")), 422)
