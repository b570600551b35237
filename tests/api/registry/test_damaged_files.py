"""Stored files that are cut short, changed or lost while a server runs."""

import os

import pytest

from app.storage.artifacts import file_digest
from tests.damage import DAMAGES, export, flip, flipped, model_file
from tests.samples import fresh_name, reviews, submit_training
from tests.support import (
    ServerProcess,
    finished,
    import_model,
    ok,
    problem,
    results,
    succeeded,
    upload,
)


@pytest.fixture(scope="module")
def settings(new_installation):
    return new_installation()


@pytest.fixture(scope="module")
def client(settings):
    """A process of its own, because reading a truncated mapping kills the reader."""
    with ServerProcess(settings) as server:
        yield server.client


@pytest.fixture
def folder(settings):
    return settings.data_dir / "artifacts"


def new_model(client):
    name = fresh_name()
    dataset = upload(client, "labelled", reviews([name]))
    return succeeded(client, submit_training(client, name, dataset))["model"]


def classify(client, model):
    return client.post("/v1/classify", json={"model": model, "texts": ["lovely"]})


def cut_in_place(path):
    os.truncate(path, 0)


def flip_in_place(path):
    with path.open("r+b") as file:
        content = flipped(file.read())
        file.seek(0)
        file.write(content)


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("model", ["en-tokenizer@1", "en-encoder@1"])
def test_a_bundled_model_is_restored_when_it_is_next_needed(client, folder, model, damage):
    path = folder / model_file(client, model)
    damage(path)
    assert export(client, model).status_code == 200
    assert file_digest(path) == path.name


def test_a_loaded_bundled_model_outlasts_the_truncation_of_its_file(client, folder):
    path = folder / model_file(client, "en-encoder@1")
    flip(path)  # so that the file which is then loaded is this installation's own
    expected = results(client, "embed", texts=["a red kite"])
    cut_in_place(path)
    assert results(client, "embed", texts=["a red kite"]) == expected


@pytest.mark.parametrize("damage", [*DAMAGES, cut_in_place, flip_in_place])
def test_a_damaged_model_is_named_and_an_import_repairs_it(client, folder, damage):
    model = new_model(client)
    archive = export(client, model).content
    if damage not in DAMAGES:
        ok(classify(client, model))
    damage(folder / model_file(client, model))

    for response in (classify(client, model), export(client, model)):
        error = problem(response, 500)
        assert error["code"] == "damaged_artifact"
        assert f"model {model}" in error["detail"]
        assert "import" in error["detail"]

    succeeded(client, import_model(client, fresh_name(), archive, "syntagma"))
    assert ok(classify(client, model))["results"][0]["label"] == "positive"


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_dataset_is_named_and_an_upload_repairs_it(client, folder, damage):
    rows = reviews([fresh_name()])
    dataset = upload(client, "labelled", rows)
    damage(folder / ok(client.get(f"/v1/datasets/{dataset}"))["digest"])

    error = finished(client, submit_training(client, fresh_name(), dataset))["error"]
    assert error["code"] == "damaged_artifact"
    assert f"dataset {dataset}" in error["detail"]
    assert "upload" in error["detail"]

    upload(client, "labelled", rows)
    succeeded(client, submit_training(client, fresh_name(), dataset))


def test_a_damaged_labelling_pool_is_named_and_a_like_project_repairs_it(client, folder):
    dataset = upload(client, "text", "\n".join(row["text"] for row in reviews()))
    body = {"dataset": dataset, "labels": ["negative", "positive"]}
    before = set(folder.iterdir())
    project = ok(client.post("/v1/labelling/projects", json=body))["id"]
    (pool,) = set(folder.iterdir()) - before
    flip(pool)

    url = f"/v1/labelling/projects/{project}/questions"
    assert project in problem(client.post(url, json={}), 500)["detail"]
    ok(client.post("/v1/labelling/projects", json=body))
    assert ok(client.post(url, json={}))["documents"]
