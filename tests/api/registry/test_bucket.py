"""Servers whose files are in moto's S3: damage, faults of configuration, and silence."""

import os
import subprocess
import sys
from contextlib import contextmanager

import httpx
import psutil
import pytest

from app.services.admin.startup import start_backend
from app.settings import Settings
from app.storage.artifacts import Draft
from app.storage.shared_artifacts import SharedArtifactStore
from syntagma.core.errors import StorageFaultError, UnavailableError
from tests.cluster.machines import Daemon
from tests.damage import export, flip, flipped, model_file
from tests.samples import fresh_name, reviews, submit_training, train_reviews
from tests.support import (
    finished,
    free_port,
    import_model,
    ok,
    problem,
    results,
    serve_in_thread,
    succeeded,
    upload,
)

boto3 = pytest.importorskip("boto3")
pytest.importorskip("moto")
pytest.importorskip("s3fs")


@pytest.fixture(scope="module")
def moto():
    port = free_port()
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]
    daemon = Daemon(command, port, stderr=subprocess.DEVNULL)
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        for name, value in {
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "127.0.0.1",
        }.items():
            patch.setenv(name, value)
        yield daemon
    daemon.kill()


@pytest.fixture(scope="module")
def bucket(moto):
    return boto3.resource("s3").create_bucket(Bucket="syntagma")


@pytest.fixture(scope="module")
def settings(bucket, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    return Settings(data_dir=folder, artifact_url=f"s3://{bucket.name}/files", log_level="error")


@pytest.fixture(scope="module")
def client(settings):
    with serve_in_thread(settings) as client:
        yield client


def uncache(settings, digest):
    (settings.data_dir / "artifact-cache" / digest).unlink()


def content(bucket, digest):
    return bucket.Object(f"files/{digest}").get()["Body"].read()


def damage_everywhere(bucket, settings, digest):
    """Returns the content as it was."""
    whole = content(bucket, digest)
    bucket.put_object(Key=f"files/{digest}", Body=flipped(whole))
    uncache(settings, digest)
    return whole


def try_upload(client):
    return client.post("/v1/datasets", files={"file": ("a.txt", "A line.")}, data={"kind": "text"})


@contextmanager
def credentials_refused():
    """Moto checks credentials after this many requests, and knows none."""
    url = f"{os.environ['AWS_ENDPOINT_URL']}/moto-api/reset-auth"
    httpx.post(url, content="0", trust_env=False).raise_for_status()
    try:
        yield
    finally:
        httpx.post(url, content="inf", trust_env=False).raise_for_status()


def test_a_damaged_cache_is_filled_again(client, settings):
    model = train_reviews(client, fresh_name())
    cached = settings.data_dir / "artifact-cache" / model_file(client, model)
    flip(cached)
    assert results(client, "classify", model=model, texts=["superb"])[0]["label"] == "positive"
    assert cached.stat().st_mode & 0o777 == 0o600


def test_an_upload_repairs_a_damaged_object(client, settings, bucket):
    rows = reviews([fresh_name()])
    dataset = ok(client.get(f"/v1/datasets/{upload(client, 'labelled', rows)}"))
    whole = damage_everywhere(bucket, settings, dataset["digest"])
    job = finished(client, submit_training(client, fresh_name(), dataset["id"]))
    assert f"dataset {dataset['id']} is damaged" in job["error"]["detail"]

    upload(client, "labelled", rows)
    assert content(bucket, dataset["digest"]) == whole


def test_an_import_repairs_a_damaged_object(client, settings, bucket):
    model = train_reviews(client, fresh_name(), flipped=True)
    archive, digest = export(client, model).content, model_file(client, model)
    whole = damage_everywhere(bucket, settings, digest)
    assert f"model {model} is damaged" in problem(export(client, model), 500)["detail"]

    succeeded(client, import_model(client, fresh_name(), archive, "syntagma"))
    assert content(bucket, digest) == whole


def test_a_bundled_object_is_restored_on_use_and_at_start(client, settings, bucket):
    digest = model_file(client, "en-tokenizer@1")
    whole = damage_everywhere(bucket, settings, digest)
    assert export(client, "en-tokenizer@1").status_code == 200
    assert content(bucket, digest) == whole

    bucket.put_object(Key=f"files/{digest}", Body=whole[:100])
    start_backend(settings).close()
    assert content(bucket, digest) == whole


def test_a_missing_bucket_is_named_at_start(moto, tmp_path):
    with pytest.raises(StorageFaultError, match="bucket absent does not exist"):
        start_backend(Settings(data_dir=tmp_path, artifact_url="s3://absent/files"))


@pytest.mark.parametrize("url", ["s3://absent", "s3://absent/files"])
def test_a_missing_bucket_is_not_taken_for_an_empty_one(moto, tmp_path, url):
    store = SharedArtifactStore(url, tmp_path, 2**20)
    for call in (store.sizes, lambda: store.has("0" * 64), lambda: store.path("0" * 64)):
        with pytest.raises(StorageFaultError) as raised:
            call()
        assert raised.value.code == "bucket_not_found"


def test_absent_credentials_are_named(bucket, tmp_path, monkeypatch):
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    with pytest.raises(StorageFaultError, match="No credentials"):
        SharedArtifactStore(f"s3://{bucket.name}/files", tmp_path, 2**20).check()


def test_refused_credentials_are_named_and_fail_a_job(client):
    dataset = upload(client, "labelled", reviews())
    with credentials_refused():
        response = try_upload(client)
        job = finished(client, submit_training(client, fresh_name(), dataset))
    assert problem(response, 500)["code"] == job["error"]["code"] == "storage_access_denied"
    assert "retry-after" not in response.headers


def test_a_silent_store_is_an_outage_that_passes(client, moto, monkeypatch):
    process = psutil.Process(moto.process.pid)
    process.suspend()
    try:
        with monkeypatch.context() as patch:
            patch.setattr("app.storage.shared_artifacts._SILENCE_SECONDS", 0.3)
            responses = [try_upload(client), client.post("/v1/artifacts/collect")]
    finally:
        process.resume()
    assert {problem(response, 503)["code"] for response in responses} == {"storage_unavailable"}
    ok(try_upload(client))


def test_an_upload_is_given_up_when_the_store_goes_silent(moto, bucket, tmp_path, monkeypatch):
    store = SharedArtifactStore(f"s3://{bucket.name}/other", tmp_path / "cache", 2**20)
    process, has = psutil.Process(moto.process.pid), store.has

    def answer_and_go_silent(digest):
        answer = has(digest)
        process.suspend()
        monkeypatch.setattr("app.storage.shared_artifacts._SILENCE_SECONDS", 0.3)
        return answer

    monkeypatch.setattr(store, "has", answer_and_go_silent)
    (tmp_path / "large").write_bytes(bytes(2**24))  # more than sockets can buffer
    try:
        # The upload's own, far later deadline would be reported as a plain TimeoutError.
        with pytest.raises(UnavailableError, match="FSTimeoutError"):
            store.put(Draft.of(tmp_path / "large"))
    finally:
        process.resume()
