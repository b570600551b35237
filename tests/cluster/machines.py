"""A cluster on loopback: replicas and workers with data folders of their own, Redis and S3."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx

from app.settings import Settings
from tests.support import ROOT, ServerProcess, free_port, ok, wait_until

BUCKET = "syntagma"


class Daemon:
    """A process that can be killed and started again."""

    def __init__(self, command, port=None, **options):
        self.command, self.port, self.options = list(map(str, command)), port, options
        self.start()

    def start(self):
        self.process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL, **self.options)
        if self.port:
            wait_until(self._listens, self.command[0])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _listens(self):
        assert self.process.poll() is None, f"{self.command[0]} exited"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Cluster(ExitStack):
    def __init__(self, folder: Path, database_url: str):
        super().__init__()
        self.folder, self.database_url = folder, database_url

    def start_services(self):
        port = free_port()
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
        self.redis = self._owned(Daemon(command, port, cwd=self.folder))
        port = free_port()
        command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]
        self._owned(Daemon(command, port, stderr=subprocess.DEVNULL))
        endpoint = f"http://127.0.0.1:{port}"
        httpx.put(f"{endpoint}/{BUCKET}", trust_env=False).raise_for_status()
        self.s3 = {
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "NO_PROXY": "127.0.0.1",
        }

    def add_replica(self, name):
        return self.enter_context(ServerProcess(self._settings(name), environment=self.s3))

    def add_worker(self, name):
        environment = {**os.environ, **self._settings(name).environment(), **self.s3}
        command = [sys.executable, "-m", "app.cli", "worker"]
        return self._owned(Daemon(command, env=environment, cwd=ROOT))

    def _settings(self, name):
        return Settings(
            data_dir=self.folder / name,
            database_url=self.database_url,
            artifact_url=f"s3://{BUCKET}/files",
            broker_url=f"redis://127.0.0.1:{self.redis.port}/0",
            job_lease_seconds=5,
            job_attempts=3,
            log_level="warning",
        )

    def _owned(self, daemon):
        self.callback(daemon.kill)
        return daemon


def wait_until_under_way(client, job_id):
    """Until some shards of a bulk job are done. It is an error if all are."""
    progress = wait_until(lambda: ok(client.get(f"/v1/jobs/{job_id}"))["progress"], "a shard")
    assert progress < 1, "the job ended before anything could be killed"


def output_rows(client, result):
    return [json.loads(line) for line in client.get(result["output"]).content.splitlines()]
