"""Each operation's time through HTTP, beside that of release 0.1.0 in the same run."""

import io
import statistics
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import httpx

from benchmarks import harness
from benchmarks.sentiment import read_split
from benchmarks.serving_speed import sentences
from tests.support import ROOT

RELEASE = "a207b8f"
OPERATIONS = {
    **{name: {} for name in ("tokenize", "sentiment", "lm/score", "spell", "embed", "entities")},
    **{name: {} for name in ("tag", "parse", "parse/constituency")},
    "lm/next": {"k": 5},
}

_SECONDS = 2.0  # for each workload, unless that allows too few requests
_FEWEST_PAIRS = 9


def unpack_release(folder: Path) -> Path:
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def _seconds(client: httpx.Client, operation: str, body: dict[str, Any]) -> float:
    started = time.perf_counter()
    client.post(f"/v1/{operation}", json=body).raise_for_status()
    return time.perf_counter() - started


def ratio(clients: Sequence[httpx.Client], operation: str, batches: list[list[str]]) -> float:
    """The median of today's time over the release's. They take turns to go first."""
    bodies = [{"texts": batch, **OPERATIONS[operation]} for batch in batches]
    for client in clients:
        _seconds(client, operation, bodies[-1])
    ratios: list[float] = []
    deadline = time.perf_counter() + _SECONDS
    for number, body in enumerate(bodies[:-1]):
        order = clients if number % 2 else clients[::-1]
        spent = {client: _seconds(client, operation, body) for client in order}
        ratios.append(spent[clients[0]] / spent[clients[1]])
        if len(ratios) >= _FEWEST_PAIRS and time.perf_counter() > deadline:
            break
    return statistics.median(ratios)


def workloads(data: Path) -> dict[str, list[list[str]]]:
    def batches(texts: list[str], size: int) -> list[list[str]]:
        return [texts[first : first + size] for first in range(0, len(texts) - size, size)]

    prose = sentences(data)
    return {
        "One sentence": batches(prose, 1),
        "100 sentences": batches(prose, 100),
        "100 tweets": batches([row.text for row in read_split(data, "tweets")], 100),
        "Five reviews": batches([row.text for row in read_split(data, "amazon")], 5),
    }


def main() -> None:
    work = workloads(harness.arguments(__doc__).parse_args().data)
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.server(pinned=True) as today,
        harness.server(pinned=True, root=unpack_release(Path(folder))) as release,
    ):
        clients = (today.client, release.client)
        rows = [
            [operation, *(f"{ratio(clients, operation, own):.2f}" for own in work.values())]
            for operation in OPERATIONS
        ]
    harness.record(
        "Serving: time beside release 0.1.0",
        "Today's time for a request, divided by that of release 0.1.0, with each one's default "
        "models. Both servers run on one core and answer the same requests in turn. Each cell is "
        "the median over two seconds of requests, and over nine at the least.",
        ["Operation", *work],
        rows,
    )


if __name__ == "__main__":
    main()
