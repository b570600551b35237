"""Watching a server's jobs and child processes."""

import random

import psutil

from tests.samples import submit_training
from tests.support import ok, upload, wait_until


def slow_training(client, name):
    """Submit a job that runs for a second or more."""
    chance = random.Random(0)
    rows = [
        {"text": " ".join(f"w{chance.randrange(9999)}" for _ in range(40)), "label": "ab"[n % 2]}
        for n in range(3000)
    ]
    return submit_training(client, name, upload(client, "labelled", rows))


def running(client, response):
    return ok(client.get(f"/v1/jobs/{ok(response)['id']}"))["status"] == "running"


def job_processes(server):
    return wait_until(psutil.Process(server.process.pid).children, "the job's process")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
