"""Users' own role labellers and event extractors, trained and evaluated through jobs."""

from importlib.util import find_spec
from itertools import product

import pytest

from tests.archives import zipped
from tests.support import evaluate, finished, import_model, results, succeeded, upload
from tests.tasks.huggingface.checkpoints import checkpoint

pytestmark = pytest.mark.skipif(not find_spec("torch"), reason="training needs PyTorch")

QUICK = {"base": "tiny-pairs", "epochs": 20, "learning_rate": 1e-2, "head_learning_rate": 1e-2}
FRAME = {"roleset": "be.01", "name": "copula", "roles": [{"role": "topic", "description": "dish"}]}


def role_row(*tokens):
    spans = [{"role": "topic", "start": 0, "end": 2}, {"role": "verdict", "start": 3, "end": 4}]
    return {
        "tokens": tokens,
        "predicates": [{"roleset": "be.01", "start": 2, "end": 3, "arguments": spans}],
    }


def event_row(first, second, day):
    """Whatever the text's order, "food" comes before "service". The second event has the time."""
    text = f"The {first} was good. The {second} was bad {day}."
    one, other, time = (
        {"start": text.index(word), "end": text.index(word) + len(word)}
        for word in (first, second, day)
    )
    order = {"before": int(first != "food"), "after": int(first == "food")}
    return {"text": text, "events": [one, {**other, "time": time}], "order": [order]}


DATASETS = {
    "role_labeller": (
        "roles",
        [
            role_row(*own)
            for own in product(("the", "a"), ("food", "service"), ("is", "was"), ("good", "bad"))
        ],
    ),
    "event_extractor": (
        "events",
        [
            event_row(*pair, day)
            for pair in (("food", "service"), ("service", "food"))
            for day in ("today", "yesterday", "Monday", "Friday")
        ],
    ),
}


def submit(client, name, task, dataset, **params):
    body = {"task": task, "algorithm": "transformer", "dataset": dataset, "params": QUICK | params}
    return client.post(f"/v1/models/{name}/train", json=body)


@pytest.fixture(scope="module")
def jobs(client):
    """Queued together, they share one process and its import of PyTorch."""
    succeeded(client, import_model(client, "tiny-pairs", zipped(checkpoint()), "huggingface"))
    roles, events = (upload(client, *own) for own in DATASETS.values())
    bare = upload(client, "roles", [{"tokens": ["Hello"], "predicates": []}])
    empty = upload(client, "events", [{"text": "Hello", "events": []}])
    frames = upload(client, "frames", [FRAME])
    return {
        "roles": submit(
            client, "own-roles", "role_labeller", roles, frames=frames, frames_of="en-roles"
        ),
        "events": submit(client, "own-events", "event_extractor", events, frozen_layers=1),
        "no predicate": submit(client, "bare-roles", "role_labeller", bare),
        "no row": submit(client, "bare-events", "event_extractor", empty),
    }


def test_own_roles_are_learnt_and_described(client, jobs):
    trained = succeeded(client, jobs["roles"])
    assert trained["metrics"]["rolesets"] > 11_000
    [result] = results(client, "roles", model=trained["model"], texts=["the food was bad"])
    [found] = result["predicates"]
    assert [(own["text"], own["role"], own["description"]) for own in found["arguments"]] == [
        ("the food", "topic", "dish"),
        ("bad", "verdict", None),
    ]
    dataset = upload(client, "roles", [role_row("a", "service", "is", "good")])
    assert evaluate(client, trained["model"], dataset)["metrics"]["f1"] == 1


def test_own_events_times_and_order_are_learnt(client, jobs):
    model = succeeded(client, jobs["events"])["model"]
    metrics = evaluate(client, model, upload(client, *DATASETS["event_extractor"]))["metrics"]
    assert (metrics["f1"], metrics["times"]["f1"], metrics["order"]["accuracy"]) == (1, 1, 1)


@pytest.mark.parametrize("cause", ["no predicate", "no row"])
def test_a_dataset_with_nothing_to_learn_is_refused(client, jobs, cause):
    assert cause in finished(client, jobs[cause])["error"]["detail"]
