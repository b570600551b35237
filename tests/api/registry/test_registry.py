"""Models, versions and aliases."""

import pytest

from syntagma.bundled import bundled_models
from tests.samples import THINGS, fresh_name, reviews, train_reviews
from tests.support import finished, ok, problem, train, upload


@pytest.fixture
def client(database_client):
    return database_client


@pytest.fixture
def name(client):
    """A model whose version 1 is always wrong, and whose version 2 is always right."""
    name = fresh_name()
    train_reviews(client, name, flipped=True)
    train_reviews(client, name)
    return name


def answering(client, reference):
    return ok(client.post("/v1/classify", json={"model": reference, "texts": ["lovely"]}))["model"]


def test_bundled_models_are_listed_page_by_page(client):
    names, cursor = [], None
    while cursor or not names:
        page = ok(client.get("/v1/models", params={"limit": 3, "cursor": cursor}))
        names += [model["name"] for model in page["items"]]
        cursor = page["next_cursor"]

    assert len(set(names)) == len(names)
    for bundled in bundled_models().values():
        assert bundled.name in names
        version = ok(client.get(f"/v1/models/{bundled.name}/versions/1"))
        assert (version["origin"], version["card"]) == ("bundled", bundled.card())


def test_moves_are_compare_and_set_and_roll_back_step_by_step(client, name):
    url = f"/v1/models/{name}/aliases/default"
    train_reviews(client, name)
    assert answering(client, name) == f"{name}@1"

    ok(client.put(url, json={"version": 2, "expected_version": 1}))
    late = client.put(url, json={"version": 3, "expected_version": 1})
    assert problem(late, 409)["code"] == "alias_moved"
    assert answering(client, name) == f"{name}@2"

    ok(client.put(url, json={"version": 3}))
    ok(client.put(url, json={"version": 3}))
    for version in (2, 1):
        assert ok(client.post(f"{url}/rollback"))["version"] == version
        assert answering(client, name) == f"{name}@{version}"
    assert problem(client.post(f"{url}/rollback"), 409)["code"] == "nothing_to_roll_back"
    history = ok(client.get(f"{url}/history"))["items"]
    assert [move["version"] for move in history] == [1, 2, 3, 3, 2, 1]


def test_a_deleted_alias_stops_answering_until_rolled_back(client, name):
    url = f"/v1/models/{name}/aliases/canary"
    ok(client.put(url, json={"version": 2, "expected_version": 0}))
    assert answering(client, f"{name}@canary") == f"{name}@2"

    ok(client.delete(url))
    problem(client.post("/v1/classify", json={"model": f"{name}@canary", "texts": []}), 404)
    assert ok(client.post(f"{url}/rollback"))["version"] == 2
    problem(client.put(url, json={"version": 9}), 404)
    problem(client.put(f"/v1/models/{name}/aliases/12", json={"version": 1}), 422)


def test_promotion_needs_a_significant_win_over_the_present_version(client, name):
    test = upload(client, "labelled", reviews(THINGS[4:]))
    train_reviews(client, name)

    def evaluation(version, **fields):
        body = {"model": f"{name}@{version}", "dataset": test, **fields}
        return finished(client, client.post("/v1/evaluations", json=body))

    def promote(version, job):
        body = {"version": version, "require_evaluation": job["id"]}
        return client.put(f"/v1/models/{name}/aliases/default", json=body)

    win, stale_win = evaluation(2, baseline=name), evaluation(3, baseline=name)
    assert win["result"]["comparison"]["interval"] == {"low": 1, "high": 1}
    assert "not" in problem(promote(3, win), 409)["detail"]
    assert "baseline" in problem(promote(2, evaluation(2)), 409)["detail"]
    assert ok(promote(2, win))["evaluation"] == win["id"]
    assert f"points to {name}@2" in problem(promote(3, stale_win), 409)["detail"]
    assert "no significant" in problem(promote(3, evaluation(3, baseline=name)), 409)["detail"]


def test_what_is_needed_cannot_be_deleted(client, name):
    assert "default" in problem(client.delete(f"/v1/models/{name}/versions/1"), 409)["detail"]

    tokenizer, dependant = fresh_name(), fresh_name()
    text = upload(client, "text", "the lamp is on\nthe lamp is off\n")
    train(client, tokenizer, "tokenizer", "max_match", text)
    train(client, dependant, "lm", "kneser_ney", text, tokenizer=tokenizer)
    assert f"{dependant}@1" in problem(client.delete(f"/v1/models/{tokenizer}"), 409)["detail"]
    assert ok(client.get(f"/v1/models/{tokenizer}"))["aliases"] == {"default": 1}
    ok(client.delete(f"/v1/models/{dependant}"))
    ok(client.delete(f"/v1/models/{tokenizer}"))


def test_numbers_outlive_their_model(client, name):
    answering(client, name)
    ok(client.delete(f"/v1/models/{name}"))

    problem(client.post("/v1/classify", json={"model": name, "texts": []}), 404)
    assert train_reviews(client, name) == f"{name}@3"
    assert answering(client, name) == f"{name}@3"
