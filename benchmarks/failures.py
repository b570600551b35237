"""Kills each kind of machine in the middle of work, on a cluster that it starts for itself."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from benchmarks.harness import arguments, record
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from tests.cluster.machines import Cluster, Daemon, output_rows, wait_until_under_way
from tests.support import free_port, ok, succeeded, upload, wait_until

ROWS = 2000


class Postgres(Daemon):
    def __init__(self, folder: Path) -> None:
        tools = Path(subprocess.check_output(["pg_config", "--bindir"], text=True).strip())
        folder.mkdir()
        owner = {"cwd": folder, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:  # Postgres refuses to run as root
            folder.parent.chmod(0o755)
            shutil.chown(folder, "postgres")
            owner["user"] = "postgres"
        setup = [tools / "initdb", folder, "--username=syntagma", "--auth=trust", "--encoding=UTF8"]
        subprocess.run(setup, check=True, stdout=subprocess.DEVNULL, **owner)
        port = free_port()
        self.url = f"postgresql://syntagma@127.0.0.1:{port}/postgres"
        command = [tools / "postgres", "-D", folder, "-h", "127.0.0.1", "-p", port, "-k", folder]
        super().__init__(command, port, **owner)

    def start(self) -> None:
        super().start()
        probe = ["pg_isready", "--quiet", "--dbname", self.url]
        wait_until(lambda: subprocess.run(probe).returncode == 0, "Postgres")

    def kill(self) -> None:
        backends = psutil.Process(self.process.pid).children()
        super().kill()
        for backend in backends:
            with suppress(psutil.NoSuchProcess):
                backend.kill()
        psutil.wait_procs(backends, timeout=30)


def restart(daemon: Daemon) -> None:
    daemon.kill()
    daemon.start()


def trial(
    writer: httpx.Client, reader: httpx.Client, dataset: str, name: str, kill: Callable[[], None]
) -> list[object]:
    body = {"operation": "tokenize", "dataset": dataset, "shard_rows": 50}
    documents = [{"id": str(number), "text": f"note {number}"} for number in range(100)]
    ok(writer.put(f"/v1/collections/{name}", json={}))
    ok(writer.post(f"/v1/collections/{name}/documents", json={"documents": documents}))
    response = writer.post("/v1/bulk", json=body)
    wait_until_under_way(reader, ok(response)["id"])
    kill()
    wait_until(lambda: reader.get("/readyz").is_success, "the replica")

    numbers = [row["row"] for row in output_rows(reader, succeeded(reader, response))]
    kept = ok(reader.get(f"/v1/collections/{name}"))["documents"]
    lost, repeated = ROWS - len(set(numbers)), len(numbers) - len(set(numbers))
    return [name, lost, repeated, "yes" if numbers == sorted(numbers) else "no", 100 - kept]


def main() -> None:
    data = arguments(__doc__).parse_args().data
    texts = read_corpus(data / "text/oanc/test.txt.gz", DatasetKind.TEXT).rows[:ROWS]
    with tempfile.TemporaryDirectory() as folder:
        postgres = Postgres(Path(folder, "postgres"))
        try:
            with Cluster(Path(folder), postgres.url) as cluster:
                cluster.start_services()
                first, second = (cluster.add_replica(name) for name in ("first", "second"))
                workers = [cluster.add_worker(name) for name in ("third", "fourth")]
                dataset = upload(first.client, "text", [{"text": text} for text in texts])
                victims = {
                    "Redis": lambda: restart(cluster.redis),
                    "Postgres": lambda: restart(postgres),
                    "worker": lambda: restart(workers[0]),
                    "replica": first.kill,
                }
                rows = [trial(first.client, second.client, dataset, *v) for v in victims.items()]
        finally:
            postgres.kill()
    record(
        "Serving: failures",
        f"Two replicas and two workers tokenize {ROWS:,} rows in 40 shards, just after 100 "
        "documents were acknowledged. Once some shards are done, one machine gets SIGKILL, and all "
        "but the replica are started again.",
        ["Killed", "Rows lost", "Rows repeated", "In order", "Documents lost"],
        rows,
    )


if __name__ == "__main__":
    main()
