"""Work follows its estimate into a queue, and stops when nobody is waiting for it."""

import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from syntagma.core.work import checkpoint
from syntagma.tasks.constituency.spans.model import SpanParser
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.similarity.static_encoder import StaticEncoder
from tests.support import ok, problem, results, serve_in_thread, wait_until

SENTENCES = "The kite rose. " * 300


@pytest.fixture(scope="module")
def server(new_installation):
    with serve_in_thread(new_installation(threads=1)) as client:
        yield client


@pytest.fixture
def held(monkeypatch):
    """`held(owner, name)` counts the calls of a method, which wait until `release` is set."""

    def hold(owner, name):
        method = getattr(owner, name)

        def waiting(*arguments):
            hold.calls += 1
            hold.release.wait()
            return method(*arguments)

        monkeypatch.setattr(owner, name, waiting)
        return hold

    hold.calls, hold.release = 0, threading.Event()
    yield hold
    hold.release.set()


@contextmanager
def impatient_caller(client, operation, **body):
    content = json.dumps(body).encode()
    head = (
        f"POST /v1/{operation} HTTP/1.1\r\nHost: localhost\r\n"
        f"Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", client.base_url.port)) as connection:
        connection.sendall(head.encode() + content)
        yield


def departures(client):
    lines = client.get("/metrics").text.splitlines()
    counts = (line for line in lines if line.startswith("syntagma_requests_total"))
    return sum(float(line.split()[-1]) for line in counts if 'status="408"' in line)


def test_running_work_stops_and_queued_work_is_dropped_when_callers_leave(server, held):
    decoding, before = held(SpanParser, "_decode"), departures(server)
    with ExitStack() as callers:
        for _ in range(5):
            callers.enter_context(impatient_caller(server, "parse/constituency", texts=[SENTENCES]))
        wait_until(lambda: decoding.calls)
    wait_until(lambda: departures(server) == before + 5, "the server to miss its callers")
    decoding.release.set()
    results(server, "parse/constituency", texts=[SENTENCES])  # it queues behind all of them
    assert decoding.calls == 1 + 300


def test_running_work_stops_at_its_deadline(new_installation, monkeypatch):
    stopped = threading.Event()

    def endless(encoder, texts):
        try:
            while not stopped.wait(0.01):
                checkpoint()
        finally:
            stopped.set()

    with serve_in_thread(new_installation(request_max_seconds=1)) as client:
        wait_until(lambda: client.post("/v1/embed", json={"texts": ["tea"]}).is_success)
        monkeypatch.setattr(StaticEncoder, "encode", endless)
        response = client.post("/v1/embed", json={"texts": ["tea"]})
        assert problem(response, 503)["code"] == "deadline_exceeded"
        wait_until(stopped.is_set, "the work to stop")


def test_a_tiny_request_for_much_work_does_not_hold_up_quick_ones(server, held):
    generating = held(LanguageModel, "distribution")
    body = {"texts": ["The"] * 50, "max_tokens": 1000, "temperature": 100}
    with impatient_caller(server, "lm/generate", **body):
        wait_until(lambda: generating.calls)
        assert results(server, "sentiment", texts=["superb"])[0]["label"] == "positive"
        assert len(results(server, "sentiment", texts=[SENTENCES] * 5)) == 5


def test_work_that_belies_its_estimate_gives_way(server, monkeypatch):
    encode, started, release = StaticEncoder.encode, threading.Event(), threading.Event()

    def busy(encoder, texts):
        started.set()
        while texts == ["slow"] and not release.is_set():
            checkpoint()
        return encode(encoder, texts)

    monkeypatch.setattr(StaticEncoder, "encode", busy)
    with ThreadPoolExecutor() as pool:
        try:
            slow = pool.submit(results, server, "embed", texts=["slow"])
            wait_until(started.is_set)
            results(server, "embed", texts=["quick"])
        finally:
            release.set()
        assert slow.result() == results(server, "embed", texts=["slow"])


def test_work_that_cannot_meet_the_deadline_is_refused_before_it_starts(server, held):
    decoding = held(SpanParser, "_decode")
    response = server.post("/v1/parse/constituency", json={"texts": ["a " * 500_000] * 10})
    refusal = problem(response, 413)
    assert (refusal["code"], decoding.calls) == ("too_much_work", 0)
    assert "bulk job" in refusal["detail"]


def test_long_texts_with_little_work_are_not_refused(server):
    found = results(server, "parse/constituency", texts=[" " * 999_990 + "It rose."] * 10)
    assert [len(result["sentences"]) for result in found] == [1] * 10


def test_an_abandoned_upsert_stores_nothing(server, held):
    ok(server.put("/v1/collections/left", json={}))
    encoding, before = held(StaticEncoder, "encode"), departures(server)
    documents = [{"id": "a", "text": "tea"}]
    with impatient_caller(server, "collections/left/documents", documents=documents):
        wait_until(lambda: encoding.calls)
    wait_until(lambda: departures(server) > before)
    encoding.release.set()
    results(server, "embed", texts=["tea"])  # it queues behind the upsert
    assert ok(server.get("/v1/collections/left/documents"))["items"] == []
