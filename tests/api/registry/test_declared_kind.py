"""A kind of dataset that only its task's package knows of, on a real server."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT, ServerProcess, evaluate, ok, problem, results, train, upload

WITH_TOY_TASK = {"PYTHONPATH": os.pathsep.join([str(ROOT / "tests" / "toy_task"), str(ROOT)])}
ROWS = [
    {"text": "refund my order", "queue": "billing", "marks": [{"start": 0, "end": 6}]},
    {"text": "the app crashed", "queue": "bugs", "marks": [{"start": 8, "end": 15}]},
    {"text": "hello again", "queue": "billing"},
]


@pytest.fixture(scope="module")
def settings(new_installation):
    return new_installation()


@pytest.fixture(scope="module")
def client(settings):
    with ServerProcess(settings, environment=WITH_TOY_TASK) as server:
        yield server.client


@pytest.fixture(scope="module")
def tickets(client):
    return upload(client, "tickets", ROWS)


def test_it_is_stored_previewed_listed_and_described(client, tickets):
    dataset = ok(client.get(f"/v1/datasets/{tickets}"))
    assert (dataset["kind"], dataset["preview"]) == ("tickets", ROWS)
    assert dataset["labels"] == {"billing": 2, "bugs": 1}
    assert dataset in ok(client.get("/v1/datasets?kind=tickets"))["items"]
    statistics = ok(client.get(f"/v1/datasets/{tickets}/statistics?pretokenized=true"))
    assert statistics["text"]["tokens"] == 8


def test_clients_and_the_training_form_are_told_of_it(client):
    assert (
        "tickets" in ok(client.get("/openapi.json"))["components"]["schemas"]["DatasetKind"]["enum"]
    )
    kinds = {each["name"]: each["trains_on"] for each in ok(client.get("/v1/algorithms"))["items"]}
    assert kinds["marked_words"] == ["tickets"]
    assert "tickets" in kinds["kneser_ney"]
    assert "tickets" not in kinds["naive_bayes"]


def test_a_faulty_row_is_named(client):
    content = json.dumps(ROWS[0]) + '\n{"text": "a", "queue": "b", "marks": [{"start": 0}]}\n'
    reply = client.post("/v1/datasets", files={"file": ("a", content)}, data={"kind": "tickets"})
    assert "At line 2: row.marks[0].end: this is required." in problem(reply, 422)["detail"]


def test_a_model_trains_on_it_and_its_overlap_is_found(client, tickets):
    model = train(client, "router", "classifier", "marked_words", tickets)
    assert results(client, "classify", model=model, texts=["it crashed"])[0]["label"] == "bugs"
    held_out = upload(client, "tickets", [{"text": "a refund please", "queue": "bugs"}, ROWS[1]])
    evaluation = evaluate(client, model, held_out)
    assert evaluation["metrics"]["accuracy"] == 0.5
    assert evaluation["overlap"]["first_rows"] == [2]


def test_an_algorithm_of_another_kind_refuses_it(client, tickets):
    body = {"task": "classifier", "algorithm": "naive_bayes", "dataset": tickets}
    refusal = problem(client.post("/v1/models/other/train", json=body), 422)
    assert refusal["code"] == "wrong_dataset_kind"


def test_a_command_reads_it_as_text_for_a_language_model(client, settings, tmp_path):
    (tmp_path / "rows.json").write_text(json.dumps(ROWS))
    command = [sys.executable, "-m", "app.cli", "train", "ticket-lm", tmp_path / "rows.json"]
    flags = ["--kind", "tickets", "--algorithm", "mle", "--param", "pretokenized=true"]
    environment = {**os.environ, **settings.environment(), **WITH_TOY_TASK}
    subprocess.run([*command, *flags], env=environment, cwd=ROOT, check=True)
    (following,) = results(client, "lm/next", model="ticket-lm@1", texts=["the app"], k=1)
    assert following["candidates"][0]["token"] == "crashed"
