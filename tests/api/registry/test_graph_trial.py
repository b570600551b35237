"""A graph that takes too much time or memory is never registered, whichever way it comes in."""

import hashlib
import io
import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import psutil
import pytest
from onnx import TensorProto, helper

from syntagma.core.artifact import Artifact
from tests.archives import zipped
from tests.neural.imported.exports import (
    EMBEDDINGS,
    classifier_files,
    encoder_files,
    onnx_model,
    tokenizer_json,
)
from tests.support import (
    ROOT,
    finished,
    import_model,
    ok,
    serve_in_thread,
    succeeded,
    wait_until,
)

LONGEST = 2048
CAPS = {"graph_trial_seconds": 3, "graph_trial_bytes": 500 * 2**20}


@pytest.fixture(scope="module")
def capped(new_installation):
    with serve_in_thread(new_installation(**CAPS)) as client:
        yield client


def costly_graph(resource, length, output="last_hidden_state"):
    """A sound graph, except that a text of `length` tokens takes for ever, or takes 800 MB."""
    node = helper.make_node
    nodes = [
        node("Size", ["input_ids"], ["tokens"]),
        node("Equal", ["tokens", "length"], ["is_costly"]),
        node("Cast", ["is_costly"], ["flag"], to=TensorProto.INT64),
        node("Mul", ["flag", "amount"], ["count"]),
    ]
    if resource == "time":
        value = helper.make_tensor_value_info
        state = [("go", TensorProto.BOOL), ("x", TensorProto.FLOAT)]
        body = helper.make_graph(
            [node("Identity", ["go"], ["go_next"]), node("Sin", ["x"], ["x_next"])],
            "body",
            [value(name, kind, []) for name, kind in [("turn", TensorProto.INT64), *state]],
            [value(f"{name}_next", kind, []) for name, kind in state],
        )
        nodes.append(node("Loop", ["count", "true", "zero"], ["extra"], body=body))
    else:
        nodes += [
            node("Range", ["first", "count", "step"], ["numbers"]),
            node("ReduceSum", ["numbers"], ["total"], keepdims=0),
            node("Cast", ["total"], ["extra"], to=TensorProto.FLOAT),
        ]
    nodes += [
        node("Gather", ["table", "input_ids"], ["rows"]),
        node("Add", ["rows", "extra"], ["sum"]),
    ]
    if output == "logits":
        nodes.append(node("ReduceMean", ["sum"], [output], axes=[1], keepdims=0))
    else:
        nodes.append(node("Identity", ["sum"], [output]))
    amount = 2**62 if resource == "time" else 10**8
    numbers = {"length": length, "amount": amount, "first": 0, "step": 1, "true": True}
    weights = {name: np.array(number) for name, number in numbers.items()}
    weights |= {"table": EMBEDDINGS[:, :2], "zero": np.array(0, np.float32)}
    return onnx_model(nodes, weights, output)


def export(graph):
    settings = {"sentence_bert_config.json": {"max_seq_length": LONGEST}, "config.json": {}}
    one_token_a_word = json.loads(tokenizer_json()) | {"pre_tokenizer": {"type": "WhitespaceSplit"}}
    return zipped(encoder_files(graph) | settings | {"tokenizer.json": one_token_a_word})


def refusal(client, name, content, file_format, **fields):
    job = finished(client, import_model(client, name, content, file_format, **fields))
    assert (job["status"], job["attempt"]) == ("failed", 1)
    assert client.get(f"/v1/models/{name}").status_code == 404
    return job["error"]


@pytest.mark.parametrize(
    ("resource", "length", "step"),
    [
        ("time", 3, "trying the graph"),
        ("memory", LONGEST, "a text of 2,048 tokens"),
        ("memory", LONGEST // 8 + 2, "a batch"),
    ],
)
def test_a_costly_graph_is_refused(capped, resource, length, step):
    error = refusal(capped, "costly", export(costly_graph(resource, length)), "onnx")
    assert error["code"] == f"{resource}_limit"
    assert step in error["detail"]
    assert "SYNTAGMA_GRAPH_TRIAL_" in error["detail"]


def test_a_classifier_is_tried_too(capped):
    graph = costly_graph("memory", LONGEST, "logits").SerializeToString()
    changes = {"model.onnx": graph, "tokenizer_config.json": {"model_max_length": LONGEST}}
    error = refusal(
        capped, "judge", zipped(classifier_files() | changes), "onnx", task="classifier"
    )
    assert error["code"] == "memory_limit"


def test_a_graph_in_an_archive_of_ours_is_tried(capped, tmp_path):
    succeeded(capped, import_model(capped, "sound", export(costly_graph("memory", 0)), "onnx"))
    archive = capped.get("/v1/models/sound/versions/1/export").content
    assert succeeded(capped, import_model(capped, "copy", archive, "syntagma"))["model"] == "copy@1"

    graph = costly_graph("memory", LONGEST).SerializeToString()
    files = {"graph": graph, "tokenizer": tokenizer_json().encode()}
    arrays = {name: np.frombuffer(content, np.uint8) for name, content in files.items()}
    Artifact({"max_tokens": LONGEST, "pooling": ["mean"]}, arrays).write(tmp_path / "artifact")
    artifact = (tmp_path / "artifact").read_bytes()
    digest = hashlib.sha256(artifact).hexdigest()
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(archive)).read("manifest.json"))
    manifest["versions"][0]["content"]["artifact_digest"] = digest
    swapped = zipped({"manifest.json": manifest, f"files/{digest}": artifact})
    assert refusal(capped, "swapped", swapped, "syntagma")["code"] == "memory_limit"


def test_the_command_line_tries_a_graph(new_installation, tmp_path):
    (tmp_path / "model.zip").write_bytes(export(costly_graph("memory", LONGEST)))
    command = [sys.executable, "-m", "app.cli", "import", "costly", tmp_path / "model.zip"]
    ended = subprocess.run(
        [*command, "--format", "onnx"],
        env=os.environ | new_installation(**CAPS).environment(),
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode != 0
    assert "SYNTAGMA_GRAPH_TRIAL_BYTES" in ended.stderr


def test_cancelling_an_import_ends_its_trial(new_installation):
    settings = new_installation(graph_trial_seconds=3600)

    def trials():
        processes = psutil.process_iter(["cmdline"])
        commands = (" ".join(process.info["cmdline"] or ()) for process in processes)
        return [
            each for each in commands if "trial_process" in each and str(settings.data_dir) in each
        ]

    with serve_in_thread(settings) as client:
        job = ok(import_model(client, "endless", export(costly_graph("time", 3)), "onnx"))
        report = settings.data_dir / "jobs" / job["id"] / "trial.json"
        wait_until(lambda: report.exists() and "trying" in report.read_text(), "the trial")
        assert trials()
        ok(client.post(f"/v1/jobs/{job['id']}/cancel"))
        wait_until(lambda: not trials(), "the end of the trial")
