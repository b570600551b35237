"""Imported checkpoints in the registry: serving, fine-tuning, export, and packing a folder."""

import subprocess
import sys
import zipfile

import pytest

from app.services.registry.folders import zip_model_folder
from syntagma.core.errors import TooLargeError
from tests.archives import zipped
from tests.support import (
    ROOT,
    evaluate,
    finished,
    import_model,
    ok,
    problem,
    results,
    serve_in_thread,
    succeeded,
    train,
    upload,
)
from tests.tasks.huggingface.checkpoints import (
    TEXTS,
    checkpoint,
    classifier_checkpoint,
    without,
    write_folder,
)

ROWS = [
    {"text": f"{start} {thing} {verb} {label}", "label": label}
    for start in ("the", "a")
    for thing in ("food", "service")
    for verb in ("is", "was")
    for label in ("good", "bad")
]
PICKLED = without(checkpoint(), "model.safetensors") | {"pytorch_model.bin": b"never read"}


def exported(client, model):
    name, _, version = model.partition("@")
    return client.get(f"/v1/models/{name}/versions/{version}/export").raise_for_status().content


def test_an_imported_classifier_explains_is_evaluated_and_moves(client):
    job = import_model(client, "checkpoint-judge", zipped(classifier_checkpoint()), "huggingface")
    model = succeeded(client, job)["model"]
    found = results(client, "classify", texts=TEXTS, model=model, explain=True)
    assert found[0]["evidence"]
    assert found[1:2] == results(client, "classify", texts=TEXTS[1:2], model=model, explain=True)

    given = results(client, "classify", texts=[row["text"] for row in ROWS], model=model)
    right = sum(own["label"] == row["label"] for own, row in zip(given, ROWS, strict=True))
    metrics = evaluate(client, model, upload(client, "labelled", ROWS))["metrics"]
    assert metrics["accuracy"] == pytest.approx(right / len(ROWS))

    job = import_model(client, "checkpoint-copy", exported(client, model), "syntagma")
    copy = succeeded(client, job)["model"]
    assert results(client, "classify", texts=TEXTS, model=copy, explain=True) == found


def test_the_task_that_is_named_wins(client):
    content = zipped(classifier_checkpoint())
    job = import_model(client, "checkpoint-vectors", content, "huggingface", task="encoder")
    result = succeeded(client, job)
    assert "not used: classifier." in result["warnings"][-1]
    assert len(results(client, "embed", texts=["good"], model=result["model"])[0]["vector"]) == 32
    refusal = problem(import_model(client, "checkpoint-x", content, "huggingface", task="lm"), 422)
    assert "base or encoder or classifier" in refusal["detail"]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (zipped(PICKLED), "no_safetensors"),
        (zipped(checkpoint(model_type="gpt2")), "unsupported_architecture"),
        (b"not an archive", "invalid_input"),
    ],
    ids=["pickle", "gpt2", "text"],
)
def test_a_folder_of_the_wrong_kind_is_refused_before_any_job(client, content, code):
    assert (
        problem(import_model(client, "checkpoint-x", content, "huggingface"), 422)["code"] == code
    )


def test_a_wrong_weight_or_format_fails_the_job_and_says_why(client):
    misshapen = zipped(checkpoint(intermediate_size=48))
    job = finished(client, import_model(client, "checkpoint-x", misshapen, "huggingface"))
    assert "intermediate.dense.weight" in job["error"]["detail"]
    job = finished(client, import_model(client, "checkpoint-x", misshapen, "onnx"))
    assert "format=huggingface" in job["error"]["detail"]
    problem(client.get("/v1/models/checkpoint-x"), 404)


def test_a_model_is_fine_tuned_on_an_imported_base_and_takes_it_along(client, new_installation):
    pytest.importorskip("torch")
    job = import_model(client, "checkpoint-base", zipped(checkpoint("roberta")), "huggingface")
    base, dataset = succeeded(client, job)["model"], upload(client, "labelled", ROWS)
    rates = {"epochs": 20, "learning_rate": 1e-2, "head_learning_rate": 1e-2}
    model = train(
        client, "checkpoint-tuned", "classifier", "transformer", dataset, base=base, **rates
    )
    texts = [row["text"] for row in ROWS]
    found = results(client, "classify", texts=texts, model=model)
    assert [own["label"] for own in found] == [row["label"] for row in ROWS]
    problem(client.delete("/v1/models/checkpoint-base"), 409)

    with serve_in_thread(new_installation()) as elsewhere:
        succeeded(elsewhere, import_model(elsewhere, "moved", exported(client, model), "syntagma"))
        assert results(elsewhere, "classify", texts=texts, model="moved") == found
        assert ok(elsewhere.get("/v1/models/checkpoint-base"))["task"] == "base"


def test_a_folder_is_packed_with_its_links_followed_and_without_what_is_not_read(tmp_path):
    unwanted = {"tf_model.h5": b"x" * 999, ".git/a.json": {}, "checkpoint-5/config.json": {}}
    folder = write_folder({"config.json": "{}", **unwanted}, tmp_path / "model")
    (tmp_path / "blob").write_text("a\n")
    (folder / "vocab.txt").symlink_to(tmp_path / "blob")
    zip_model_folder(folder, (".json", ".txt"), tmp_path / "packed", 4)
    with zipfile.ZipFile(tmp_path / "packed") as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    assert contents == {"config.json": b"{}", "tf_model.h5": b"", "vocab.txt": b"a\n"}
    with pytest.raises(TooLargeError, match="4 bytes"):
        zip_model_folder(folder, (".json", ".txt"), tmp_path / "packed", 3)


def test_importing_and_serving_load_neither_pytorch_nor_transformers(tmp_path):
    script = """
import pathlib, sys
from tests.tasks.huggingface.checkpoints import checkpoint, import_files
import_files(checkpoint(), pathlib.Path(sys.argv[1]))[0].encode(["good"])
print({"torch", "transformers"} & set(sys.modules))
"""
    command = [sys.executable, "-c", script, tmp_path]
    assert subprocess.check_output(command, cwd=ROOT, text=True) == "set()\n"
