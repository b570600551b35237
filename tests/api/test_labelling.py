import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import ok, problem, results, serve_in_thread, succeeded, upload
from tests.tasks.classify.training import reviews

PROJECTS = "/v1/labelling/projects"
POOL = reviews(200, opinions=3)
SEEDS = [{"text": "Fine", "label": "POSITIVE"}, {"text": "poor", "label": "negative"}]


def open_project(client, **settings):
    dataset = upload(client, "text", "\n".join(text for text, _ in POOL), "pool.txt")
    body = {"dataset": dataset, "labels": ["negative", "positive"], **settings}
    return f"{PROJECTS}/{ok(client.post(PROJECTS, json=body))['id']}"


def gold_dataset(client):
    rows = [{"text": text, "label": label} for text, label in reviews(100, seed=1, opinions=3)]
    return upload(client, "labelled", rows, "gold.jsonl")


def ask(client, url, annotator, count=5):
    asked = ok(client.post(f"{url}/questions", json={"annotator": annotator, "documents": count}))
    return [document["id"] for document in asked["documents"]]


def send(client, url, annotator, labels):
    documents = [{"id": row, "label": label} for row, label in labels.items()]
    return ok(client.post(f"{url}/labels", json={"annotator": annotator, "documents": documents}))


def test_from_an_unlabelled_dataset_to_a_version(database_client):
    client = database_client
    url = open_project(client, labels=None, gold_dataset=gold_dataset(client))
    assert not ok(client.post(f"{url}/questions", json={"documents": 0}))["informed"]
    assert problem(client.post(f"{url}/publish", json={"model": "early"}), 409)

    ok(client.post(f"{url}/labels", json={"features": SEEDS}))
    asked = ok(client.post(f"{url}/questions", json={"documents": 20}))
    assert asked["informed"]
    assert all(document["text"] == POOL[document["id"]][0] for document in asked["documents"])
    assert not {"fine", "poor"} & {feature["text"] for feature in asked["features"]}
    rows = [document["id"] for document in asked["documents"]]
    progress = send(client, url, None, {row: POOL[row][1] for row in rows})["progress"]

    curve = ok(client.get(f"{url}/curve"))["items"]
    assert [(point["documents"], point["features"]) for point in curve] == [(0, 2), (20, 2)]
    assert curve[0]["accuracy"] < curve[1]["accuracy"] > 0.9
    assert ok(client.get(url))["progress"] == progress == curve[1]

    published = succeeded(client, client.post(f"{url}/publish", json={"model": "labelling-demo"}))
    assert published["metrics"]["dev"]["accuracy"] == progress["accuracy"]
    project = ok(client.get(url))
    for dataset in (project["dataset"], project["gold_dataset"]):
        assert project["id"] in problem(client.delete(f"/v1/datasets/{dataset}"), 409)["detail"]
    ok(client.delete(url))
    ok(client.delete(f"/v1/datasets/{project['dataset']}"))
    assert problem(client.get(f"{url}/curve"), 404)["code"] == "project_not_found"
    (result,) = results(client, "classify", model=published["model"], texts=["superb"])
    assert result["label"] == "positive"


def test_people_at_work_through_two_servers_get_different_documents(new_installation, database):
    settings = new_installation(database)
    with serve_in_thread(settings) as first, serve_in_thread(settings) as second:
        url = open_project(first, gold_dataset=gold_dataset(first))

        def work(number):
            done = []
            for client in (first, second, first) if number % 2 else (second, first, second):
                rows = ask(client, url, f"annotator {number}")
                send(client, url, f"annotator {number}", {row: POOL[row][1] for row in rows})
                done += rows
            return done

        with ThreadPoolExecutor(6) as threads:
            labelled = [row for rows in threads.map(work, range(6)) for row in rows]

        assert len(set(labelled)) == len(labelled) == 90
        curve = ok(second.get(f"{url}/curve"))["items"]
        assert [point["documents"] for point in curve] == list(range(5, 95, 5))


def test_overlap_gives_a_second_opinion_and_no_third(database_client):
    client, url = database_client, open_project(database_client, overlap=1)
    rows = sorted(ask(client, url, "a", 4))
    assert sorted(ask(client, url, "a", 4)) == sorted(ask(client, url, "b", 4)) == rows
    assert not set(ask(client, url, "c")) & set(rows)
    assert ok(client.get(f"{url}/agreement"))["alpha"] is None

    for who, marks in (("a", "++--"), ("b", "+---")):
        labels = ["positive" if mark == "+" else "negative" for mark in marks]
        send(client, url, who, dict(zip(rows, labels, strict=True)))

    assert ok(client.get(f"{url}/agreement")) == {
        "documents": 4,
        "observed": 0.75,
        "alpha": pytest.approx(8 / 15),
        "pairs": [{"annotators": ["a", "b"], "documents": 4, "observed": 0.75, "kappa": 0.5}],
        "disputed": [rows[1]],
        "labelled_by": {"a": 4, "b": 4},
    }


def test_a_pass_takes_back_a_label_and_frees_the_document(database_client):
    client, url = database_client, open_project(database_client)
    (row,) = ask(client, url, "a", 1)
    assert send(client, url, "a", {row: "positive"})["progress"]["documents"] == 1
    assert send(client, url, "a", {row: None})["progress"]["documents"] == 0

    (given,) = ok(client.get(f"{url}/labels"))["items"]
    assert (given["document"], given["text"], given["label"]) == (row, POOL[row][0], None)
    assert row not in ask(client, url, "a")
    assert row in ask(client, url, "b")


def test_an_abandoned_document_goes_to_someone_else(client):
    url = open_project(client, lease_seconds=1)
    abandoned = ask(client, url, "a")
    time.sleep(1.05)
    assert ask(client, url, "b") == abandoned


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ({}, "at least one"),
        ({"documents": [{"id": 0, "label": "positive"}, {"id": 1, "label": "so-so"}]}, "[1].label"),
        ({"documents": [{"id": 10**18, "label": "positive"}]}, "0 to 199"),
        ({"features": [{"text": " ", "label": None}]}, "features[0].text"),
        ({"features": [*SEEDS, {"text": "fine", "label": "negative"}]}, "features[2]"),
        ({"features": SEEDS, "annotator": " "}, "annotator"),
        ({"features": SEEDS, "annotator": "a\0"}, "NUL"),
    ],
)
def test_a_faulty_batch_stores_nothing(client, body, named):
    url = open_project(client)
    assert named in problem(client.post(f"{url}/labels", json=body), 422)["detail"]
    assert ok(client.get(f"{url}/labels"))["items"] == []


def test_a_feature_that_the_pool_lacks_is_warned_of(client):
    body = {"features": [{"text": "walrus", "label": "positive"}]}
    assert "walrus" in ok(client.post(f"{open_project(client)}/labels", json=body))["warnings"][0]


def test_unfit_projects_are_refused(client):
    gold = gold_dataset(client)
    for settings, status, named in [
        ({}, 422, "labels"),
        ({"labels": ["a", "A "]}, 422, "case"),
        ({"labels": ["a", "b"], "gold_dataset": gold}, 422, "'negative'"),
        ({"gold_dataset": "ds_none"}, 404, "gold_dataset"),
    ]:
        response = client.post(PROJECTS, json={"dataset": gold, **settings})
        assert named in problem(response, status)["detail"]
    project = ok(client.post(PROJECTS, json={"dataset": gold, "gold_dataset": gold}))
    assert "100 of the gold texts" in project["warnings"][0]
    assert ok(client.get(PROJECTS))["items"][0]["id"] == project["id"]
