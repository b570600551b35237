"""Two replicas and two Celery workers, on Postgres, Redis and moto's S3 server."""

import shutil

import pytest

from tests.cluster.machines import Cluster, output_rows, wait_until_under_way
from tests.samples import train_reviews
from tests.support import ok, results, succeeded, upload


@pytest.fixture(scope="module")
def cluster(new_installation, tmp_path_factory):
    for module in ("celery", "s3fs", "moto"):
        pytest.importorskip(module)
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    database_url = new_installation("postgres").database_url
    with Cluster(tmp_path_factory.mktemp("cluster"), database_url) as cluster:
        cluster.start_services()
        cluster.replicas = [cluster.add_replica(f"replica-{number}") for number in (1, 2)]
        cluster.workers = [cluster.add_worker(f"worker-{number}") for number in (1, 2)]
        yield cluster


def test_what_one_replica_is_given_every_machine_can_use(cluster):
    first, second = (replica.client for replica in cluster.replicas)
    train_reviews(first, "shop")
    assert results(second, "classify", model="shop", texts=["superb"])[0]["label"] == "positive"

    ok(first.put("/v1/collections/notes", json={}))
    documents = [{"id": "a", "text": "red kite"}]
    ok(first.post("/v1/collections/notes/documents", json={"documents": documents}))
    (found,) = results(second, "collections/notes/search", queries=["kite"])
    assert [hit["id"] for hit in found["hits"]] == ["a"]

    ok(second.delete("/v1/models/shop"))
    assert ok(first.post("/v1/artifacts/collect"))["files"] == 2
    assert ok(second.post("/v1/artifacts/collect"))["files"] == 0


def test_killing_a_worker_redis_and_a_replica_loses_and_repeats_no_row(cluster):
    first, second = cluster.replicas
    texts = [f"Parcel {number} has arrived." for number in range(600)]
    dataset = upload(first.client, "text", "\n".join(texts))
    body = {"operation": "tokenize", "dataset": dataset, "shard_rows": 10}
    response = first.client.post("/v1/bulk", json=body)

    wait_until_under_way(second.client, ok(response)["id"])
    for machine in (cluster.workers[0], cluster.redis, first):
        machine.kill()
    cluster.redis.start()

    rows = output_rows(second.client, succeeded(second.client, response))
    expected = results(second.client, "tokenize", texts=texts)
    assert rows == [{"row": number, **result} for number, result in enumerate(expected)]
