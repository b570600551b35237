"""One call of /v1/analyze, beside the three calls that it replaces."""

from functools import partial
from typing import Any

import httpx
import psutil

from benchmarks import harness
from benchmarks.serving_speed import sentences

_OPERATIONS = ("tokenize", "parse", "entities")


def _apart(client: httpx.Client, batches: list[list[str]]) -> None:
    for texts in batches:
        for name in _OPERATIONS:
            client.post(f"/v1/{name}", json={"texts": texts}).raise_for_status()


def _together(client: httpx.Client, batches: list[list[str]]) -> None:
    operations: dict[str, Any] = {name: {} for name in _OPERATIONS}
    for texts in batches:
        body = {"texts": texts, "operations": operations}
        client.post("/v1/analyze", json=body).raise_for_status()


def main() -> None:
    texts = sentences(harness.arguments(__doc__).parse_args().data)[:1000]
    shapes = {
        "One sentence a request": [[text] for text in texts[:400]],
        "100 sentences a request": [texts[first : first + 100] for first in range(0, 1000, 100)],
    }
    rows = []
    with harness.server(pinned=True) as server:
        process = psutil.Process(server.process.pid)
        for shape, batches in shapes.items():
            ways = {
                way.__name__: partial(way, server.client, batches) for way in (_apart, _together)
            }
            seconds = harness.best_seconds(ways, 5, lambda: sum(process.cpu_times()[:2]))
            apart, together = (1000 * spent / len(batches) for spent in seconds.values())
            rows.append([shape, f"{apart:.1f}", f"{together:.1f}", f"{together / apart:.2f}"])
    harness.record(
        "Analysis: speed",
        "Milliseconds of the server's CPU time for tokenize, parse and entities on OANC sentences, "
        "through HTTP; the best of five rounds.",
        ["Work", "Three calls", "`/v1/analyze`", "Ratio"],
        rows,
    )


if __name__ == "__main__":
    main()
