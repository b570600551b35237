"""Training and evaluation as jobs."""

import pytest

from syntagma.catalog import ALGORITHMS
from tests.samples import THINGS, fresh_name, reviews, submit_training, train_reviews
from tests.support import evaluate, finished, ok, problem, results, succeeded, train, upload


def test_a_version_records_how_it_was_made(database_client):
    client, name = database_client, fresh_name()
    dataset = upload(client, "labelled", reviews())
    dev = upload(client, "labelled", reviews(THINGS[4:]))
    response = submit_training(
        client, name, dataset, dev_dataset=dev, params={"seed": 7}, license="CC0"
    )

    assert response.status_code == 202
    assert succeeded(client, response)["model"] == f"{name}@1"
    version = ok(client.get(f"/v1/models/{name}/versions/1"))
    assert (version["algorithm"], version["seed"], version["license"]) == ("naive_bayes", 7, "CC0")
    assert version["data_digests"]["dataset"] == ok(client.get(f"/v1/datasets/{dataset}"))["digest"]
    assert version["metrics"]["dev"]["accuracy"] == 1
    assert ok(client.get(f"/v1/models/{name}"))["aliases"] == {"default": 1}

    ok(client.delete(f"/v1/datasets/{dataset}"))
    assert results(client, "classify", model=name, texts=["awful"])[0]["label"] == "negative"
    (job,) = ok(client.get("/v1/jobs", params={"subject": name}))["items"]
    assert (job["status"], job["progress"]) == ("succeeded", 1)
    assert problem(client.post(f"/v1/jobs/{job['id']}/cancel"), 409)["code"] == "job_finished"


@pytest.mark.parametrize(
    ("fields", "status", "named"),
    [
        ({"algorithm": "magic"}, 422, "naive_bayes"),
        ({"task": "magic"}, 422, "task"),
        ({"params": {"alpha": -1}}, 422, "params.alpha"),
        ({"params": {"alhpa": 1}}, 422, "params.alhpa"),
        ({"dev_dataset": "ds_0"}, 404, "dev_dataset"),
        ({"task": "lm", "algorithm": "kneser_ney", "params": {"tokenizer": "gone"}}, 404, "gone"),
        ({"task": "dependency_parser", "algorithm": "arc_eager"}, 422, "treebank"),
        ({"task": "encoder", "algorithm": "static"}, 422, "imported"),
    ],
)
def test_a_faulty_request_is_refused_before_it_is_queued(client, fields, status, named):
    name, dataset = fresh_name(), upload(client, "labelled", reviews())
    assert named in problem(submit_training(client, name, dataset, **fields), status)["detail"]
    assert ok(client.get("/v1/jobs", params={"subject": name}))["items"] == []


def test_a_name_is_valid_and_keeps_its_task(client):
    dataset = upload(client, "labelled", reviews())
    assert problem(submit_training(client, "a@b", dataset), 422)["code"] == "invalid_name"
    assert problem(submit_training(client, "en-encoder", dataset), 409)["code"] == "task_mismatch"


def test_a_failed_job_says_why_and_registers_nothing(database_client):
    name = fresh_name()
    dataset = upload(database_client, "labelled", [{"text": "alone", "label": "only"}])
    job = finished(database_client, submit_training(database_client, name, dataset))

    assert (job["status"], job["error"]["code"]) == ("failed", "too_few_labels")
    assert "label" in job["error"]["detail"]
    problem(database_client.get(f"/v1/models/{name}"), 404)
    ok(database_client.delete(f"/v1/datasets/{dataset}"))


def test_every_algorithm_is_listed_with_its_parameters(client):
    listed = ok(client.get("/v1/algorithms"))["items"]
    assert len({(item["task"], item["name"]) for item in listed}) == len(ALGORITHMS)
    for item in listed:
        for name, schema in item["params_schema"]["properties"].items():
            assert schema.get("description"), f"{item['name']}.{name}"


def test_evaluation_warns_of_training_rows(client):
    model = train_reviews(client, fresh_name())
    unseen = reviews(THINGS[4:])
    seen = {"text": "The  LAMP is dull", "label": "negative"}

    assert evaluate(client, model, upload(client, "labelled", unseen))["warnings"] == []
    (warning,) = evaluate(client, model, upload(client, "labelled", [*unseen, seen]))["warnings"]
    assert warning.startswith("1 of 25 evaluation rows")


def test_cross_validation_scores_only_unseen_rows(client):
    rows = [{"text": f"word{chr(97 + n)}", "label": "ab"[n % 2]} for n in range(24)]
    dataset = upload(client, "labelled", rows)
    model = train(client, fresh_name(), "classifier", "naive_bayes", dataset)
    result = evaluate(client, model, dataset, folds=3, baseline=model)

    assert evaluate(client, model, dataset)["metrics"]["accuracy"] == 1
    assert [fold["accuracy"] for fold in result["folds"]] == [0.5] * 3
    assert result["comparison"]["difference"] == 0


def test_perplexities_compare_only_within_a_vocabulary(client):
    text = upload(client, "text", "the lamp is on\nthe lamp is off\nthe door is shut\n")
    other = upload(client, "text", "the lamp is on\n")
    bigram, trigram, smaller = (
        train(client, fresh_name(), "lm", "kneser_ney", dataset, order=order)
        for dataset, order in [(text, 2), (text, 3), (other, 2)]
    )

    assert not evaluate(client, trigram, text, baseline=bigram)["comparison"]["higher_is_better"]
    body = {"model": bigram, "dataset": text, "baseline": smaller}
    job = finished(client, client.post("/v1/evaluations", json=body))
    assert job["error"]["code"] == "different_vocabularies"
    allowed = evaluate(client, **body, allow_different_vocabularies=True)
    assert any("different vocabularies" in warning for warning in allowed["warnings"])


def test_evaluation_needs_a_fitting_dataset_and_baseline(client):
    body = {"model": "en-encoder", "dataset": upload(client, "labelled", reviews())}
    assert problem(client.post("/v1/evaluations", json=body), 422)["code"] == "wrong_dataset_kind"
    body.update(model="en-sentiment", baseline="en-lm")
    assert problem(client.post("/v1/evaluations", json=body), 422)["code"] == "wrong_task"
