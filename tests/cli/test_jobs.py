"""`syntagma follow`, `syntagma mistakes` and `syntagma --version`."""

import json
import subprocess
import sys
from contextlib import closing

import pytest
from sqlalchemy import update
from typer.testing import CliRunner

from app import __version__
from app.cli.main import cli
from app.services.admin.startup import start_backend
from app.services.jobs.queue import cancel_job, get_job
from app.services.learning.evaluation import EvaluationRequest, submit_evaluation
from app.storage.tables.registry import jobs
from syntagma.core.errors import SyntagmaError
from tests.support import ROOT, ok, serve_in_thread, upload

ROWS = [
    {"text": "A wonderful \x1b[2J kettle, I love it", "label": "negative"},
    {"text": "A terrible kettle, I hate it", "label": "negative"},
]


def run(settings, *arguments):
    runner = CliRunner(env=settings.environment())
    return runner.invoke(cli, arguments, catch_exceptions=False).stdout


def test_a_job_of_the_server_is_followed_to_its_result(new_installation):
    settings = new_installation()
    with serve_in_thread(settings) as client:
        body = {"model": "en-sentiment", "dataset": upload(client, "labelled", ROWS)}
        job = ok(client.post("/v1/evaluations", json=body))["id"]
        printed = run(settings, "follow", job)
    wrong = "row 1: A wonderful  [2J kettle, I love it\n  expected negative; found positive\n"
    assert printed.endswith(f"rows: 1 wrong\n{wrong}evaluation: {job}\n")
    assert run(settings, "mistakes", job) == wrong
    assert json.loads(run(settings, "mistakes", job, "--json"))["text"] == ROWS[0]["text"]
    assert json.loads(run(settings, "follow", job, "--json"))["status"] == "succeeded"

    with closing(start_backend(settings)) as backend:
        unattended = submit_evaluation(backend, EvaluationRequest(**body)).id
        with pytest.raises(SyntagmaError, match=r"still queued\. Is a server"):
            run(settings, "follow", unattended, "--timeout", "0")
        assert get_job(backend, unattended).status == "queued"
        cancel_job(backend, unattended)
    with pytest.raises(SyntagmaError, match="was cancelled"):
        run(settings, "follow", unattended)
    with pytest.raises(SyntagmaError, match="no job 'job_0'"):
        run(settings, "follow", "job_0")

    with (
        closing(start_backend(settings)) as backend,
        backend.database.write_registry() as connection,
    ):
        stored = get_job(backend, job).result
        del stored["mistakes"]  # as release 0.1.0 stored it
        connection.execute(update(jobs).filter_by(id=job).values(result=stored))
    assert run(settings, "follow", job).endswith(f"evaluation: {job}\n")
    with pytest.raises(SyntagmaError, match="Evaluate again"):
        run(settings, "mistakes", job)


def test_the_version_needs_none_of_the_service():
    script = (
        "import sys, syntagma_command as c; c.main(); print({'app', 'numpy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "--version"], cwd=ROOT, capture_output=True
    )
    assert done.stdout.decode().splitlines() == [f"syntagma {__version__}", "set()"]
    assert CliRunner().invoke(cli, ["--version"]).stdout == f"syntagma {__version__}\n"
