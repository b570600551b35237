"""A real filesystem with no space left."""

import errno
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing

import numpy as np
import pytest
import safetensors.numpy

from app.storage.database import Database
from app.storage.disk_faults import disk_fault
from syntagma.core.errors import DiskFullError
from tests.storage.parts import IS_ROOT, filled, run_command, small_disk
from tests.storage.relay import administer, changed_url
from tests.support import (
    ROOT,
    finished,
    ok,
    problem,
    serve_in_thread,
    succeeded,
    upload,
)


def random_lines(count):
    return [" ".join(secrets.token_hex(4) for _ in range(10)) for _ in range(count)]


def post_dataset(client, lines):
    files = {"file": ("lines.txt", "\n".join(lines))}
    return client.post("/v1/datasets", files=files, data={"kind": "text"})


def stored_files(settings):
    folders = (settings.data_dir / name for name in ("artifacts", "jobs", "scratch"))
    return {path for folder in folders for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def cramped(new_installation):
    """An installation whose data folder is on a small disk, and that disk."""
    settings = new_installation()
    megabytes = sum(path.stat().st_size for path in stored_files(settings)) // 2**20 + 30
    with small_disk(megabytes) as disk:
        shutil.copytree(settings.data_dir, disk / "data")
        yield settings.model_copy(update={"data_dir": disk / "data"}), disk


def test_writes_are_refused_whole_while_reads_go_on(cramped, capfd):
    settings, disk = cramped
    documents = {"documents": [{"id": line, "text": line * 10} for line in random_lines(900)]}
    with serve_in_thread(settings) as client:
        ok(client.put("/v1/collections/notes", json={}))
        before = stored_files(settings)
        with filled(disk):
            for response in (
                post_dataset(client, random_lines(5000)),
                client.post("/v1/collections/notes/documents", json=documents),
            ):
                assert problem(response, 507)["code"] == "disk_full"
                assert "retry-after" not in response.headers
            assert ok(client.get("/v1/datasets"))["items"] == []
            assert ok(client.get("/v1/collections/notes/documents"))["items"] == []
            assert stored_files(settings) == before
        ok(post_dataset(client, random_lines(5000)))
        ok(client.post("/v1/collections/notes/documents", json=documents))
    logged = [json.loads(line) for line in capfd.readouterr().err.splitlines()]
    faults = [entry["errno"] for entry in logged if entry.get("code") == "disk_full"]
    assert faults[:2] == [errno.ENOSPC] * 2


def test_an_upload_that_cannot_be_spooled_is_not_called_invalid(client, monkeypatch):
    with small_disk(1) as disk:
        monkeypatch.setattr(tempfile, "tempdir", str(disk))
        assert problem(post_dataset(client, random_lines(30_000)), 507)["code"] == "disk_full"
        assert shutil.disk_usage(disk).used == 0


def test_a_read_only_disk_is_named_too(client, monkeypatch):
    with small_disk(1, "ro") as disk:
        monkeypatch.setattr(tempfile, "tempdir", str(disk))
        assert problem(post_dataset(client, random_lines(30_000)), 500)["code"] == "disk_read_only"


def test_a_job_fails_once_and_leaves_nothing(cramped):
    settings, disk = cramped
    with serve_in_thread(settings) as client:
        dataset = upload(client, "text", "\n".join(random_lines(3000)))
        body = {"operation": "embed", "dataset": dataset}
        before = stored_files(settings)
        with filled(disk, spare=2**20):
            job = finished(client, client.post("/v1/bulk", json=body))
            assert job["error"]["code"] == "disk_full"
            assert stored_files(settings) == before
        succeeded(client, client.post("/v1/bulk", json=body))


def test_a_worker_outlives_counting_a_request_on_a_full_disk():
    count = "from app.api.metrics import count_request; count_request('tokenize', 507, 0.1)"
    with small_disk(1) as disk, filled(disk):
        environment = {**os.environ, "PROMETHEUS_MULTIPROC_DIR": str(disk)}
        subprocess.run([sys.executable, "-c", count], env=environment, cwd=ROOT, check=True)


def test_commands_name_a_full_disk(new_installation):
    settings = new_installation()
    with small_disk(1) as disk:
        backup = run_command(settings, "backup", disk / "state.zip")
        assert list(disk.iterdir()) == []
        with filled(disk):
            start = run_command(settings.model_copy(update={"data_dir": disk / "new"}), "models")
    for ended in (backup, start):
        assert ended.returncode == 1
        (line,) = ended.stderr.splitlines()
        assert line.startswith("error: disk_full:")
        assert f"errno {errno.ENOSPC}" in line


def test_a_failed_transaction_gives_its_space_back():
    with small_disk(4) as disk, closing(Database(f"sqlite:///{disk}/small.db")) as database:
        database.migrate()
        database.close()  # which empties the log: its committed pages need room to be moved
        with pytest.raises(DiskFullError), database.write() as connection:
            connection.exec_driver_sql("CREATE TABLE large AS SELECT randomblob(8000000)")
        assert shutil.disk_usage(disk).used < 2**20


def test_a_model_that_cannot_be_written_is_recognised():
    with small_disk(1) as disk, pytest.raises(safetensors.SafetensorError) as raised:
        safetensors.numpy.save_file({"weights": np.ones(2**20)}, disk / "model")
    assert disk_fault(raised.value).errno == errno.ENOSPC


def test_the_disk_of_postgres(guarded_postgres):
    with small_disk(20) as disk, administer(guarded_postgres) as admin:
        (disk / "tables").mkdir()
        if IS_ROOT:
            shutil.chown(disk / "tables", "nobody")
        admin.execute(f"CREATE TABLESPACE small LOCATION '{disk / 'tables'}'")
        admin.execute("CREATE DATABASE cramped TABLESPACE small")
        url = changed_url(guarded_postgres, database="cramped")
        with closing(Database(url)) as database:
            with pytest.raises(DiskFullError), database.write() as connection:
                connection.exec_driver_sql("CREATE TABLE large AS SELECT generate_series(1, 9e5)")
            database.ping()
        admin.execute("DROP DATABASE cramped WITH (FORCE)")
        admin.execute("DROP TABLESPACE small")
