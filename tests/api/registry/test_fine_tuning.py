"""The algorithm `transformer` for users' own models, through jobs, on a tiny imported base."""

from importlib.util import find_spec
from itertools import product

import pytest
import safetensors.numpy

from tests.archives import zipped
from tests.processes import job_processes
from tests.support import (
    ServerProcess,
    evaluate,
    finished,
    import_model,
    ok,
    problem,
    results,
    succeeded,
    upload,
    wait_until,
)
from tests.tasks.huggingface.checkpoints import checkpoint

pytestmark = pytest.mark.skipif(not find_spec("torch"), reason="training needs PyTorch")

QUICK = {"base": "tiny", "epochs": 20, "learning_rate": 1e-2, "head_learning_rate": 1e-2}
SENTENCES = list(product(("the", "a"), ("food", "service"), ("is", "was"), ("good", "bad")))
TREE = (
    "1\t{}\t_\tDET\t_\t_\t2\tdet\t_\t_\n"
    "2\t{}\t_\tNOUN\t_\t_\t4\tnsubj\t_\t_\n"
    "3\t{}\tbe\tAUX\t_\t_\t4\tcop\t_\t_\n"
    "4\t{}\t_\tADJ\t_\t_\t0\troot\t_\t_\n\n"
)
MATCHES = {"good": "fine", "bad": "slow", "food": "query", "is": "was"}
DATASETS = {
    "classifier": ("labelled", [{"text": " ".join(own), "label": own[3]} for own in SENTENCES]),
    "tagger": (
        "tagged",
        "".join("{} B-THING\n{} I-THING\n{} O\n{} B-VERDICT\n\n".format(*own) for own in SENTENCES),
    ),
    "dependency_parser": ("treebank", "".join(TREE.format(*own) for own in SENTENCES)),
    "encoder": (
        "pairs",
        [
            {"a": left, "b": right, "score": int(MATCHES[left] == right)}
            for left, right in product(MATCHES, MATCHES.values())
        ],
    ),
    "reranker": ("pairs", [{"a": left, "b": right, "score": 1} for left, right in MATCHES.items()]),
}


def submit(client, name, task, **params):
    dataset = upload(client, *DATASETS[task])
    body = {"task": task, "algorithm": "transformer", "dataset": dataset, "params": QUICK | params}
    return client.post(f"/v1/models/{name}/train", json=body)


@pytest.fixture(scope="module")
def installation(new_installation):
    return new_installation()


@pytest.fixture(scope="module")
def server(installation):
    """It has the base `tiny`, and a model named after each task."""
    with ServerProcess(installation) as server:
        client = server.client
        succeeded(client, import_model(client, "tiny", zipped(checkpoint()), "huggingface"))
        # Queued together, the jobs share one process and its import of PyTorch.
        for job in [submit(client, task, task) for task in DATASETS]:
            succeeded(client, job)
        yield server


@pytest.mark.parametrize(
    ("task", "metric", "least"),
    [
        ("classifier", "accuracy", 1),
        ("tagger", "f1", 1),
        ("dependency_parser", "las", 1),
        ("encoder", "spearman", 0.7),  # with these ties, a perfect order scores 0.75
        ("reranker", "ndcg", 1),
    ],
)
def test_a_model_learns_its_dataset_and_pins_its_base(server, task, metric, least):
    client = server.client
    assert evaluate(client, task, upload(client, *DATASETS[task]))["metrics"][metric] >= least
    assert ok(client.get(f"/v1/models/{task}/versions/1"))["dependencies"]["base"] == "tiny@1"


def test_the_models_answer_on_their_routes(server):
    client, texts = server.client, ["a service was bad"]
    (classified,) = results(client, "classify", texts=texts, model="classifier", explain=True)
    assert classified["label"] == "bad"
    assert "bad" in classified["evidence"][0]["text"]

    (tagged,) = results(client, "entities", texts=texts, model="tagger")
    spans = [(span["text"], span["label"]) for span in tagged["entities"]]
    assert spans == [("a service", "THING"), ("bad", "VERDICT")]

    (parsed,) = results(client, "parse", texts=texts, model="dependency_parser")
    assert [word["head"] for word in parsed["sentences"][0]["tokens"]] == [2, 4, 4, 0]

    pairs = [{"a": "bad", "b": "slow"}, {"a": "bad", "b": "fine"}]
    near, far = results(client, "similarity", pairs=pairs, model="encoder")
    assert near["score"] > far["score"]


@pytest.mark.parametrize(
    ("task", "operation"),
    [
        ("classifier", "classify"),
        ("tagger", "entities"),
        ("dependency_parser", "parse"),
        ("encoder", "embed"),
    ],
)
def test_a_result_does_not_depend_on_its_batch(server, task, operation):
    texts = ["the food is good", "", "a slow query was fine and " * 30, "bad"]
    alone = [results(server.client, operation, texts=[text], model=task)[0] for text in texts]
    assert results(server.client, operation, texts=texts, model=task) == alone


def test_a_base_must_be_one(server):
    refusal = problem(submit(server.client, "refused", "classifier", base="encoder"), 422)
    assert "base" in refusal["detail"]
    problem(submit(server.client, "refused", "classifier", base="absent"), 404)


def test_a_killed_job_resumes_and_gives_the_same_model(server, installation):
    client = server.client
    killed, whole = (submit(client, name, "classifier", epochs=75) for name in ("killed", "whole"))

    def first_checkpoint():
        return next(installation.data_dir.rglob("checkpoints/transformer.safetensors"), None)

    path = wait_until(first_checkpoint, "a checkpoint")
    (process,) = job_processes(server)
    process.suspend()
    # Starting afresh would also give the same model. A mark in the running mean of the loss, which
    # training only reports, shows that the checkpoint was read.
    state = safetensors.numpy.load_file(path)
    safetensors.numpy.save_file(state | {"losses": state["losses"] + 1e12}, path)
    process.kill()

    jobs = [finished(client, response) for response in (killed, whole)]
    assert [(job["status"], job["attempt"]) for job in jobs] == [("succeeded", 2), ("succeeded", 1)]
    resumed, plain = (ok(client.get(f"/v1/models/{job['subject']}/versions/1")) for job in jobs)
    assert plain["metrics"]["losses"][0] < 1 < resumed["metrics"]["losses"][0]
    assert resumed["artifact_digest"] == plain["artifact_digest"]
