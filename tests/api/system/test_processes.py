"""Two real server processes on one database, and what survives kill -9."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.conftest import DATABASES
from tests.processes import has_ended, job_processes, running, slow_training
from tests.samples import fresh_name, reviews, submit_training, train_reviews
from tests.support import ServerProcess, finished, ok, results, succeeded, upload, wait_until


@pytest.fixture(scope="module", params=DATABASES)
def servers(request, new_installation):
    """Started at the same moment on an empty database, so they race to set it up."""
    settings = new_installation(request.param, job_slots=2)
    first, second = ServerProcess(settings), ServerProcess(settings)
    with first, second:
        yield first.client, second.client


def test_bundled_models_are_registered_once(servers):
    models = ok(servers[0].get("/v1/models"))["items"]
    assert {model["latest_version"] for model in models if model["name"][:3] == "en-"} == {1}


def test_racing_registrations_get_each_number_once(servers):
    name, dataset = fresh_name(), upload(servers[0], "labelled", reviews())

    def register(turn):
        client = servers[turn % 2]
        return succeeded(client, submit_training(client, name, dataset))["model"]

    with ThreadPoolExecutor(16) as pool:
        assert set(pool.map(register, range(16))) == {f"{name}@{n}" for n in range(1, 17)}
    ok(servers[0].delete(f"/v1/models/{name}/versions/16"))
    assert register(1) == f"{name}@17"


def test_alias_moves_under_load_are_never_stale(servers):
    reader, mover = servers
    name = fresh_name()
    labels = {train_reviews(mover, name): "positive"}
    labels[train_reviews(mover, name, flipped=True)] = "negative"
    done = threading.Event()

    def predict(client):
        reply = ok(client.post("/v1/classify", json={"model": name, "texts": ["lovely"]}))
        assert reply["results"][0]["label"] == labels[reply["model"]]
        return reply["model"]

    def keep_asking(client):
        while not done.wait(0.005):
            predict(client)

    with ThreadPoolExecutor() as pool:
        load = [pool.submit(keep_asking, client) for client in servers]
        try:
            for move in range(50):
                version = 2 - move % 2
                ok(mover.put(f"/v1/models/{name}/aliases/default", json={"version": version}))
                assert predict(reader) == f"{name}@{version}"
        finally:
            done.set()
    for requests in load:
        requests.result()


def test_only_one_of_racing_conditional_moves_wins(servers):
    name = fresh_name()
    train_reviews(servers[0], name)
    train_reviews(servers[1], name)
    url, body = f"/v1/models/{name}/aliases/default", {"version": 2, "expected_version": 1}
    with ThreadPoolExecutor(8) as pool:
        statuses = pool.map(
            lambda turn: servers[turn % 2].put(url, json=body).status_code, range(8)
        )
    assert sorted(statuses) == [200] + [409] * 7


def test_killing_a_job_and_then_its_server_loses_nothing(new_installation, database):
    settings = new_installation(database, job_lease_seconds=2, job_attempts=3)
    with ServerProcess(settings) as server, socket.socket() as half_upload:
        client = server.client
        response = slow_training(client, "survivor")
        (first,) = job_processes(server)
        first.kill()
        wait_until(lambda: ok(client.get("/v1/jobs"))["items"][0]["attempt"] == 2, "the retry")
        (second,) = wait_until(lambda: set(job_processes(server)) - {first}, "its process")

        half_upload.connect(("127.0.0.1", server.port))
        half_upload.sendall(
            b"POST /v1/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n"
            b"Content-Type: multipart/form-data; boundary=x\r\n\r\n--x\r\n"
            b'Content-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\nhalf a file'
        )
        assert running(client, response)
        server.kill()
        wait_until(lambda: has_ended(second), "the orphan to exit")

    with ServerProcess(settings) as server:
        job = finished(server.client, response)
        assert (job["status"], job["attempt"]) == ("succeeded", 3)
        assert len(ok(server.client.get("/v1/models/survivor"))["versions"]) == 1
        assert len(ok(server.client.get("/v1/datasets"))["items"]) == 1
        assert results(server.client, "classify", model="survivor", texts=["w1"])
