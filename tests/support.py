"""Servers to test against, and the steps that many tests share."""

import json
import math
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import uvicorn

from app.main import create_app

ROOT = Path(__file__).parents[1]
PATIENCE = 300  # seconds: the first use of a kernel compiles it, perhaps on a busy machine


def wait_until(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def connect(port):
    return httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE, trust_env=False)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve_in_thread(settings):
    """A real HTTP server inside the test process. Yields its client."""
    port = free_port()
    config = uvicorn.Config(
        create_app(settings), port=port, log_config=None, timeout_keep_alive=600
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        wait_until(lambda: server.started or not thread.is_alive(), "the server")
        assert server.started, "the server failed to start"
        with connect(port) as client:
            yield client
    finally:
        server.should_exit = True
        thread.join(PATIENCE)


class ServerProcess:
    """`syntagma serve` as a process of its own, for tests of several processes or of kill -9."""

    def __init__(self, settings, *arguments, environment=(), root=ROOT):
        self.port = free_port()
        serve = [sys.executable, "-m", "app.cli", "serve", "--no-warm"]
        self.process = subprocess.Popen(
            [*serve, "--port", str(self.port), *arguments],
            env={**os.environ, **settings.environment(), **dict(environment)},
            cwd=root,
        )
        self.client = connect(self.port)

    def __enter__(self):
        try:
            wait_until(self._is_ready, "the server")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *exception):
        self.client.close()
        self.process.terminate()
        self.process.wait(PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _is_ready(self):
        assert self.process.poll() is None, "the server exited"
        try:
            return self.client.get("/readyz").is_success
        except httpx.TransportError:
            return False


def ok(response):
    """The JSON of a reply that must be a success."""
    assert response.is_success, response.text
    return response.json() if response.content else None


def problem(response, status):
    """The problem document of a reply that must have this status."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    return response.json()


def assert_holds(found, expected, where):
    """`found` has all that `expected` has, with scores equal to 1e-4. It may have more fields."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, f"{where}.{key}")
    elif isinstance(expected, list):
        for index, pair in enumerate(zip(found, expected, strict=True)):
            assert_holds(*pair, f"{where}[{index}]")
    elif isinstance(expected, float):
        assert math.isclose(found, expected, rel_tol=1e-4, abs_tol=1e-4), (where, found, expected)
    else:
        assert found == expected, (where, found, expected)


def results(client, operation, **body):
    return ok(client.post(f"/v1/{operation}", json=body))["results"]


def upload(client, kind, content, filename="data", **options):
    """Upload text, bytes, or a list of rows as JSON Lines. Returns the dataset's id."""
    if isinstance(content, list):
        content = "".join(json.dumps(row) + "\n" for row in content)
    form = {"kind": kind, **options}
    return ok(client.post("/v1/datasets", files={"file": (filename, content)}, data=form))["id"]


def finished(client, response):
    """Wait for the job that a 202 announced to end, however it ends."""
    url = f"/v1/jobs/{ok(response)['id']}"

    def ended():
        job = ok(client.get(url))
        return job["status"] not in ("queued", "running") and job

    return wait_until(ended, url)


def succeeded(client, response):
    """The result of a job that must succeed."""
    job = finished(client, response)
    assert job["status"] == "succeeded", job["error"]
    return job["result"]


def train(client, name, task, algorithm, dataset=None, **params):
    """Train through the API. Returns name@version."""
    body = {"task": task, "algorithm": algorithm, "dataset": dataset, "params": params}
    return succeeded(client, client.post(f"/v1/models/{name}/train", json=body))["model"]


def evaluate(client, model, dataset, **fields):
    body = {"model": model, "dataset": dataset, **fields}
    return succeeded(client, client.post("/v1/evaluations", json=body))


def import_model(client, name, content, file_format, **fields):
    """Submit an import. Returns the response, for `succeeded`, `finished` or `problem`."""
    form = {"format": file_format, **fields}
    return client.post(f"/v1/models/{name}/import", files={"file": ("model", content)}, data=form)
