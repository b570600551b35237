"""Promotion needs evidence from rows that the model has never seen, in any role."""

from contextlib import closing

import pytest
from sqlalchemy import update

from app.services.backend import Backend
from app.storage.artifacts import Draft
from app.storage.tables.registry import jobs, versions
from syntagma.text.overlap import fingerprints
from tests.samples import THINGS, fresh_name, reviews, submit_training, train_reviews
from tests.support import (
    finished,
    import_model,
    ok,
    problem,
    serve_in_thread,
    succeeded,
    train,
    upload,
)

TRAINING, HELD_OUT = reviews(), reviews(THINGS[4:])
FRESH = reviews(["table", "mirror", "bucket", "ladder"])


def model_to_beat(client):
    name = fresh_name()
    train_reviews(client, name, flipped=True)
    return name


def win(client, name, rows):
    """An evaluation in which version 2 beats version 1."""
    body = {"model": f"{name}@2", "baseline": name, "dataset": upload(client, "labelled", rows)}
    job = finished(client, client.post("/v1/evaluations", json=body))
    assert job["result"]["comparison"]["significantly_better"]
    return job


def promote(client, name, job):
    body = {"version": 2, "require_evaluation": job["id"]}
    return client.put(f"/v1/models/{name}/aliases/default", json=body)


def refusal(client, name, job):
    refused = problem(promote(client, name, job), 409)
    assert refused["code"] == "promotion_refused"
    assert ok(client.get(f"/v1/models/{name}"))["aliases"] == {"default": 1}
    return refused["detail"]


def as_training_data(client, name, seen):
    train(client, name, "classifier", "naive_bayes", seen)


def as_dev_data(client, name, seen):
    dataset = upload(client, "labelled", TRAINING)
    succeeded(client, submit_training(client, name, dataset, dev_dataset=seen))


def as_a_parameter(client, name, seen):
    dataset = upload(client, "labelled", TRAINING)
    train(client, name, "classifier", "self_training", dataset, target=seen)


def as_a_projects_gold(client, name, seen):
    body = {"dataset": upload(client, "labelled", TRAINING), "gold_dataset": seen}
    url = f"/v1/labelling/projects/{ok(client.post('/v1/labelling/projects', json=body))['id']}"
    labels = [{"id": number, "label": row["label"]} for number, row in enumerate(TRAINING)]
    ok(client.post(f"{url}/labels", json={"documents": labels}))
    succeeded(client, client.post(f"{url}/publish", json={"model": name}))
    ok(client.delete(url))


def through_two_dependencies(client, name, seen):
    dataset = upload(client, "labelled", TRAINING)
    encoder = train(client, fresh_name(), "encoder", "lsa", seen, dimensions=4)
    first = train(
        client, fresh_name(), "classifier", "logistic_regression", dataset, encoder=encoder
    )
    routes = {"positive": train_reviews(client, fresh_name())}
    train(client, name, "classifier", "cascade", first=first, routes=routes)


def through_an_export(client, name, seen):
    source = fresh_name()
    as_dev_data(client, source, seen)
    archive = client.get(f"/v1/models/{source}/versions/1/export").content
    succeeded(client, import_model(client, name, archive, "syntagma"))


@pytest.mark.parametrize(
    "learn",
    [
        as_training_data,
        as_dev_data,
        as_a_parameter,
        as_a_projects_gold,
        through_two_dependencies,
        through_an_export,
    ],
)
def test_one_row_that_was_seen_spoils_the_evidence(client, learn):
    # Rows of its own, so that deleting this dataset leaves no copy of them.
    thing = fresh_name()
    name, seen = model_to_beat(client), upload(client, "labelled", reviews([thing, "kite"]))
    learn(client, name, seen)
    ok(client.delete(f"/v1/datasets/{seen}"))

    spoilt = win(client, name, [*FRESH, {"text": f"The {thing} is  DULL", "label": "negative"}])
    assert spoilt["result"]["overlap"]["rows"] == 1
    assert refusal(client, name, spoilt).endswith("overlap: 25.")
    clean = win(client, name, FRESH)
    assert clean["result"]["warnings"] == []
    ok(promote(client, name, clean))


def test_rows_that_only_the_baseline_saw_are_warned_of(client):
    name = model_to_beat(client)
    as_training_data(client, name, upload(client, "labelled", HELD_OUT))
    job = win(client, name, TRAINING)
    assert f"training data of {name}@1" in job["result"]["warnings"][0]
    ok(promote(client, name, job))


class Release:
    """Rewrites versions and evaluations to hold only what release 0.1.0 stored."""

    def __init__(self, client, backend):
        self.client, self.backend = client, backend

    def model(self, dev=None):
        name, dataset = model_to_beat(self.client), upload(self.client, "labelled", TRAINING)
        succeeded(self.client, submit_training(self.client, name, dataset, dev_dataset=dev))
        with self.backend.scratch.folder() as folder:
            fingerprints(row["text"] for row in TRAINING).tofile(folder / "hashes")
            draft = Draft.of(folder / "hashes")
            self.backend.artifacts.put(draft)
        version = update(versions).filter_by(name=name, version=2)
        with self.backend.database.write() as connection:
            connection.execute(version.values(fingerprints_digest=draft.digest))
        return name

    def win(self, name, rows, *, delete_dataset=False):
        job = win(self.client, name, rows)
        del job["result"]["overlap"]
        warning = (
            f"24 of 24 evaluation rows also occur in the training data of {name}@2, "
            "so its scores are likely too good."
        )
        job["result"]["warnings"] = [warning] if rows == TRAINING else []
        with self.backend.database.write() as connection:
            connection.execute(update(jobs).filter_by(id=job["id"]).values(result=job["result"]))
        if delete_dataset:
            ok(self.client.delete(f"/v1/datasets/{job['result']['dataset']}"))
        return job


@pytest.fixture
def release(new_installation, database):
    settings = new_installation(database)
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        yield Release(client, backend)


def test_what_release_0_1_0_stored_is_checked_too(release):
    client = release.client
    dev = upload(client, "labelled", HELD_OUT)
    name = release.model(dev)
    assert "tuned on" in refusal(client, name, release.win(name, HELD_OUT[1:]))
    assert "tuned on" in refusal(client, name, release.win(name, TRAINING))
    assert "again" in refusal(client, name, release.win(name, FRESH, delete_dataset=True))
    clean = release.win(name, FRESH)

    ok(client.delete(f"/v1/datasets/{dev}"))
    (warning,) = win(client, name, FRESH)["result"]["warnings"]
    assert f"dev_dataset of {name}@2 could not be checked" in warning
    assert "tuned on" in refusal(client, name, win(client, name, HELD_OUT))
    ok(promote(client, name, clean))

    name = release.model()
    assert "learnt from" in refusal(client, name, release.win(name, TRAINING, delete_dataset=True))
    ok(promote(client, name, release.win(name, FRESH, delete_dataset=True)))
