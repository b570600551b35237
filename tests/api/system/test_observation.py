"""Logs, request ids and metrics."""

import json

from prometheus_client.parser import text_string_to_metric_families

from syntagma.tasks.similarity.static_encoder import StaticEncoder
from tests.support import ServerProcess, connect, problem, serve_in_thread, wait_until


def test_logs_are_json_with_request_ids_and_no_text_of_users(new_installation, capfd, monkeypatch):
    monkeypatch.setattr(StaticEncoder, "encode", lambda encoder, texts: int(texts[0]))
    with serve_in_thread(new_installation(log_level="info")) as client:
        headers = {"X-Request-Id": "trace-1", "Authorization": "Bearer private-key"}
        failure = client.post("/v1/embed", json={"texts": ["private text"]}, headers=headers)
        missing = client.get("/v1/models/private-name", headers={"X-Request-Id": 'bad "id"'})
        metrics = client.get("/metrics").text
    logs = capfd.readouterr().err

    assert "trace-1" in problem(failure, 500)["detail"]
    assert "private" not in logs + metrics
    entries = [json.loads(line) for line in logs.splitlines()]
    error, request = (entry for entry in entries if entry.get("request_id") == "trace-1")
    assert error["errors"][0]["type"] == "ValueError"
    assert (request["operation"], request["status"]) == ("embed", 500)
    assert missing.headers["x-request-id"].isalnum()
    assert missing.headers["x-request-id"] in logs


def test_metrics_sum_over_worker_processes(new_installation):
    def counted():
        with connect(server.port) as client:
            families = text_string_to_metric_families(client.get("/metrics").text)
        samples = [s for f in families for s in f.samples if s.name == "syntagma_requests_total"]
        return sum(s.value for s in samples if s.labels["operation"] == "check_health")

    def ask():
        with connect(server.port) as client:  # a new connection, which either worker may take
            asked.append(client.get("/healthz"))
        return len(list(settings.data_dir.glob("scratch/*/counter_*.db"))) == 2

    settings, asked = new_installation(), []
    with ServerProcess(settings, "--workers", "2") as server:
        wait_until(ask, "both workers to answer")
        wait_until(lambda: counted() == len(asked), "the last request to be counted")
        assert [counted() for _ in range(5)] == [len(asked)] * 5
