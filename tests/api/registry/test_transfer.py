"""Export, import and collection."""

import hashlib
import io
import json
import zipfile

import pytest
import safetensors.numpy

from tests.samples import fresh_name, train_reviews
from tests.support import (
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


def export(client, model):
    name, version = model.split("@")
    response = client.get(f"/v1/models/{name}/versions/{version}/export")
    assert response.status_code == 200
    return response.content


@pytest.fixture(scope="module")
def archive(client):
    return export(client, train_reviews(client, fresh_name()))


def altered(archive, change):
    """A copy of an archive after `change(manifest, files)`."""
    with zipfile.ZipFile(io.BytesIO(archive)) as original:
        files = {name: original.read(name) for name in original.namelist()}
    manifest = json.loads(files.pop("manifest.json"))
    change(manifest, files)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as output:
        for name, content in {**files, "manifest.json": json.dumps(manifest)}.items():
            output.writestr(name, content)
    return copy.getvalue()


def content_of(manifest):
    return manifest["versions"][-1]["content"]


def flip_a_byte(manifest, files):
    name = f"files/{content_of(manifest)['artifact_digest']}"
    files[name] = files[name][:-1] + bytes([files[name][-1] ^ 1])


def shorten_the_arrays(manifest, files):
    """With honest digests, so that only the loader can notice."""
    original = files.pop(f"files/{content_of(manifest)['artifact_digest']}")
    header = json.loads(original[8 : 8 + int.from_bytes(original[:8], "little")])
    arrays = safetensors.numpy.load(original)
    shorter = {name: a[:-1] if a.dtype.kind == "f" else a for name, a in arrays.items()}
    forged = safetensors.numpy.save(shorter, header["__metadata__"])
    content_of(manifest)["artifact_digest"] = digest = hashlib.sha256(forged).hexdigest()
    files[f"files/{digest}"] = forged


def point_outside_the_store(manifest, files):
    files["files/../../escaped"] = b"text"
    content_of(manifest)["artifact_digest"] = "../../escaped"


def test_an_export_answers_alike_on_an_empty_installation(client, new_installation, database):
    text = upload(client, "text", "the lamp is on\nthe lamp is off\nthe door is shut\n")
    tokenizer = train(client, fresh_name(), "tokenizer", "bpe", text)
    model = train(client, fresh_name(), "lm", "kneser_ney", text, tokenizer=tokenizer)
    texts = ["the lamp is shut", "a zeppelin"]

    with serve_in_thread(new_installation(database)) as other:
        for number in (1, 2):
            imported = succeeded(
                other, import_model(other, "copy", export(client, model), "syntagma")
            )
            assert imported["model"] == f"copy@{number}"
        assert results(other, "lm/score", model="copy", texts=texts) == results(
            client, "lm/score", model=model, texts=texts
        )
        assert ok(other.get("/v1/models/copy/versions/2"))["dependencies"] == {
            "tokenizer": tokenizer
        }

        ok(other.post("/v1/artifacts/collect"))
        ok(other.delete("/v1/models/copy"))
        would_free = ok(other.post("/v1/artifacts/collect", params={"dry_run": True}))
        assert would_free["files"] > 0
        assert ok(other.post("/v1/artifacts/collect")) == would_free
        assert ok(other.post("/v1/artifacts/collect"))["files"] == 0
        assert results(other, "tokenize", model=tokenizer, texts=texts)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda manifest, files: manifest.update(archive_version=99), "newer_format"),
        (lambda manifest, files: content_of(manifest).update(format_version=99), "newer_format"),
        (lambda manifest, files: manifest.update(versions=[]), "invalid_archive"),
        (lambda manifest, files: content_of(manifest).update(card="\0"), "invalid_archive"),
        (lambda m, files: content_of(m).update(dependencies={"a": "b@1"}), "invalid_archive"),
    ],
)
def test_a_faulty_manifest_is_refused_at_once(client, archive, change, code):
    response = import_model(client, fresh_name(), altered(archive, change), "syntagma")
    assert problem(response, 422)["code"] == code


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (flip_a_byte, "invalid_archive"),
        (point_outside_the_store, "invalid_archive"),
        (lambda manifest, files: files.clear(), "invalid_archive"),
        (shorten_the_arrays, "invalid_artifact"),
        (lambda manifest, files: content_of(manifest).update(algorithm="os"), "unknown_algorithm"),
    ],
)
def test_faulty_contents_fail_the_job_and_register_nothing(client, archive, change, code):
    name = fresh_name()
    job = finished(client, import_model(client, name, altered(archive, change), "syntagma"))
    assert job["error"]["code"] == code
    problem(client.get(f"/v1/models/{name}"), 404)


def test_other_files_and_formats_are_refused(client, archive):
    assert "zip" in problem(import_model(client, "x", archive[:-40], "syntagma"), 422)["detail"]
    assert "arpa" in problem(import_model(client, "x", archive, "pickle"), 422)["detail"]
    response = client.get("/v1/models/en-encoder/versions/1/export", params={"format": "arpa"})
    assert problem(response, 422)["code"] == "unknown_format"
