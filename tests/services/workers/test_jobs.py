"""The rules by which a job ends exactly once, stepped through without a runner."""

import json
from threading import Event, Thread

import pytest

from app.services.data.datasets import create_dataset, delete_dataset
from app.services.jobs.queue import cancel_job, get_job
from app.services.learning import training
from app.services.registry.models import get_model
from app.services.workers.runner import work_on
from app.services.workers.supervisor import requeue_or_fail
from app.services.workers.worker import execute
from app.storage.jobs import claim_job
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import ConflictError, NotFoundError, UnavailableError
from syntagma.formats.reader import ReadOptions
from tests.samples import reviews
from tests.support import wait_until


def submit(backend):
    path = backend.settings.data_dir / "reviews.json"
    path.write_text(json.dumps(reviews()))
    dataset = create_dataset(backend, path, DatasetKind.LABELLED, ReadOptions(), path.name)
    request = training.TrainingRequest(
        task="classifier", algorithm="naive_bayes", dataset=dataset.id
    )
    return training.submit_training(backend, "reviews", request)


def claim(backend, job):
    with backend.database.write() as connection:
        return claim_job(connection, job)


def assert_nothing_was_registered(backend):
    with pytest.raises(NotFoundError):
        get_model(backend, "reviews")


def test_a_job_is_claimed_once(backend):
    job = submit(backend)
    assert claim(backend, job).attempt == 1
    assert claim(backend, job) is None


def test_an_attempt_given_up_for_dead_cannot_register(backend):
    first = claim(backend, submit(backend))
    requeue_or_fail(backend, first, "silence")
    second = claim(backend, get_job(backend, first.id))

    execute(backend, first)
    assert_nothing_was_registered(backend)
    execute(backend, second)
    execute(backend, second)
    assert len(get_model(backend, "reviews").versions) == 1


def test_a_stopped_attempt_is_given_back_and_stays_fenced_off(backend):
    job, stopping = submit(backend), Event()
    runner = Thread(target=work_on, args=(backend, job, stopping))
    runner.start()
    stopped = wait_until(lambda: (seen := get_job(backend, job.id)).status == "running" and seen)
    stopping.set()
    runner.join()
    second = claim(backend, get_job(backend, job.id))
    assert second.attempt == stopped.attempt == 1

    execute(backend, stopped)
    requeue_or_fail(backend, stopped, "silence")
    assert_nothing_was_registered(backend)
    assert get_job(backend, job.id) == second
    execute(backend, second)
    assert get_job(backend, job.id).result["model"] == "reviews@1"


def test_dying_during_registration_leaves_no_part_of_a_version(backend, monkeypatch):
    def die(draft):
        raise SystemExit

    job = claim(backend, submit(backend))
    with monkeypatch.context() as patch:
        patch.setattr(backend.artifacts, "put", die)
        with pytest.raises(SystemExit):
            execute(backend, job)
    assert_nothing_was_registered(backend)

    execute(backend, job)
    assert get_job(backend, job.id).result["model"] == "reviews@1"


def test_the_last_interrupted_attempt_fails_the_job(new_backend):
    backend = new_backend(job_attempts=1)
    job = claim(backend, submit(backend))
    requeue_or_fail(backend, job, "silence")
    assert get_job(backend, job.id).error["code"] == "interrupted"


def test_a_cancelled_job_stops_and_frees_its_dataset(backend):
    job = submit(backend)
    with pytest.raises(ConflictError, match=job.id):
        delete_dataset(backend, job.request["dataset"])

    runner = Thread(target=work_on, args=(backend, job, Event()))
    runner.start()
    wait_until(lambda: get_job(backend, job.id).status == "running")
    assert cancel_job(backend, job.id).status == "cancelled"
    runner.join()

    assert get_job(backend, job.id).status == "cancelled"
    assert_nothing_was_registered(backend)
    delete_dataset(backend, job.request["dataset"])


@pytest.mark.parametrize(
    ("cap", "code"),
    [({"job_max_seconds": 0.01}, "time_limit"), ({"job_max_bytes": 2**20}, "memory_limit")],
)
def test_caps_end_a_job(new_backend, cap, code):
    backend = new_backend(**cap)
    job = submit(backend)
    work_on(backend, job, Event())

    error = get_job(backend, job.id).error
    assert error["code"] == code
    assert next(iter(cap)).upper() in error["detail"]


def test_a_job_outlasts_an_outage(backend, monkeypatch):
    put, outages = backend.artifacts.put, [UnavailableError("away")]

    def put_after_outage(draft):
        if outages:
            raise outages.pop()
        put(draft)

    job = claim(backend, submit(backend))
    monkeypatch.setattr("app.services.workers.worker._SECONDS_BETWEEN_RETRIES", 0)
    monkeypatch.setattr(backend.artifacts, "put", put_after_outage)
    execute(backend, job)
    assert (outages, get_job(backend, job.id).result["model"]) == ([], "reviews@1")
