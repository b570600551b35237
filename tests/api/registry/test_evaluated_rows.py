"""The rows that an evaluation lists."""

import pytest

from tests.support import ok, problem, serve_in_thread, succeeded, train, upload


def labelled(**texts):
    return [{"text": text, "label": label} for label, own in texts.items() for text in own.split()]


def evaluated(client, **body):
    """The evaluation's address and its result."""
    response = client.post("/v1/evaluations", json=body)
    return f"/v1/evaluations/{ok(response)['id']}/rows", succeeded(client, response)


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def compared(request, new_installation):
    settings = new_installation(request.param)
    with serve_in_thread(settings) as client:
        for rows in (
            labelled(red="apple banana cherry", green="date elder"),
            labelled(red="apple date", green="banana", blue="cherry elder"),
        ):
            train(client, "fruit", "classifier", "naive_bayes", upload(client, "labelled", rows))
        rows = labelled(red="apple banana", green="date", blue="elder", pink="cherry")
        dataset = upload(client, "labelled", rows)
        yield (
            client,
            settings,
            *evaluated(client, model="fruit@2", baseline="fruit@1", dataset=dataset),
        )


def test_rows_are_listed_by_who_was_wrong(compared):
    client, _, url, result = compared
    wanted = {"wrong": [2, 3, 5], "different": [2, 3, 4, 5], "fixed": [4], "broken": [2, 3]}
    for only, rows in wanted.items():
        assert result["mistakes"][only] == {"rows": len(rows), "first_rows": rows}
        assert [row["row"] for row in ok(client.get(url, params={"only": only}))["items"]] == rows
    first, _, last = ok(client.get(url))["items"]
    mistake = {"expected": ["red"], "found": ["green"]}
    assert first == {"row": 2, "text": "banana", "mistake": mistake, "baseline_mistake": None}
    assert last["baseline_mistake"] == {"expected": ["pink"], "found": ["red"]}


def test_pages_follow_one_another(compared):
    client, _, url, _ = compared
    first = ok(client.get(url, params={"limit": 2}))
    last = ok(client.get(url, params={"limit": 2, "cursor": first["next_cursor"]}))
    assert ([row["row"] for row in last["items"]], last["next_cursor"]) == ([5], None)
    assert problem(client.get(url, params={"cursor": "?"}), 422)["code"] == "invalid_cursor"


def test_each_warning_names_its_model(compared):
    warnings = [warning for warning in compared[3]["warnings"] if "has no label" in warning]
    assert [(warning[:8], "'blue'" in warning) for warning in warnings] == [
        ("fruit@2:", False),
        ("fruit@1:", True),
    ]


def test_folds_name_the_rows_of_the_whole_dataset(compared):
    client = compared[0]
    rows = [
        {"text": f"{word} {word} {word} {n}", "label": word}
        for n in range(10, 25)
        for word in ("red", "tan")
    ]
    rows[7]["label"] = "red"
    url, _ = evaluated(client, model="fruit@1", dataset=upload(client, "labelled", rows), folds=3)
    assert [(row["row"], row["text"]) for row in ok(client.get(url))["items"]] == [
        (8, "tan tan tan 13")
    ]
    assert problem(client.get(url, params={"only": "fixed"}), 409)["code"] == "no_baseline"


def test_deleting_the_dataset_erases_the_rows(compared):
    client, settings, _, _ = compared
    dataset = upload(client, "labelled", [{"text": "apple secret", "label": "green"}])
    url, result = evaluated(client, model="fruit@1", dataset=dataset)
    ok(client.post("/v1/artifacts/collect"))
    assert ok(client.get(url))["items"][0]["text"] == "apple secret"
    ok(client.delete(f"/v1/datasets/{dataset}"))
    assert problem(client.get(url), 404)["code"] == "dataset_not_found"
    assert not (settings.data_dir / "artifacts" / result["mistakes"]["file"]).exists()
    assert "secret" not in str(result)


def test_a_correlation_has_no_wrong_rows(client):
    pairs = [{"a": "a cat", "b": "a kitten", "score": 5}, {"a": "a dog", "b": "tax", "score": 0}]
    url, result = evaluated(client, model="en-encoder", dataset=upload(client, "pairs", pairs))
    assert result["mistakes"] is None
    assert "spearman" in problem(client.get(url), 409)["detail"]
