"""Requests a second and latency of the core operations, beside FastAPI wrapped around peers."""

import sys
from pathlib import Path

import httpx

from benchmarks.harness import arguments, one_core, record, server
from benchmarks.load import run_load
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from tests.cluster.machines import Daemon
from tests.support import free_port, ok

CONNECTIONS = (1, 16, 64)
SECONDS = 2


def sentences(data: Path) -> list[str]:
    texts = read_corpus(data / "text/oanc/test.txt.gz", DatasetKind.TEXT).rows
    return [text for text in texts if 15 <= len(text.split()) <= 25][:2000]


def main() -> None:
    texts = sentences(arguments(__doc__).parse_args().data)
    bodies = [{"texts": [text]} for text in texts]
    port = free_port()
    uvicorn = [sys.executable, "-m", "uvicorn", "benchmarks.wrapped_peers:app", "--port", port]
    with one_core():
        peers = Daemon([*uvicorn, "--log-level", "warning"], port)
    try:
        with server(pinned=True) as ours:
            ok(ours.client.put("/v1/collections/texts", json={}))
            documents = [{"id": str(n), "text": text} for n, text in enumerate(texts[:1000])]
            ok(ours.client.post("/v1/collections/texts/documents", json={"documents": documents}))
            queries = [{"queries": [text]} for text in texts[1000:]]
            routes = {
                "bare FastAPI route": (port, "/bare", bodies),
                "VADER in FastAPI": (port, "/vader", bodies),
                "sentiment": (ours.port, "/v1/sentiment", bodies),
                "spaCy in FastAPI": (port, "/spacy", bodies),
                "parse": (ours.port, "/v1/parse", bodies),
                "tokenize": (ours.port, "/v1/tokenize", bodies),
                "lm/score": (ours.port, "/v1/lm/score", bodies),
                "embed": (ours.port, "/v1/embed", bodies),
                "search of 1,000": (ours.port, "/v1/collections/texts/search", queries),
            }
            loads = {}
            for name, route in routes.items():
                httpx.post(
                    f"http://127.0.0.1:{route[0]}{route[1]}",
                    json=route[2][0],
                    timeout=None,
                    trust_env=False,
                )
                run_load(*route, connections=1, seconds=1)
                loads[name] = [run_load(*route, count, SECONDS) for count in CONNECTIONS]
    finally:
        peers.kill()

    rows = [
        [name, *(f"{r.per_second:,.0f} ({r.median_ms:.1f} / {r.p99_ms:.1f})" for r in runs)]
        for name, runs in loads.items()
    ]
    for name, peer in [("sentiment", "bare FastAPI route"), ("parse", "spaCy in FastAPI")]:
        pairs = zip(loads[name], loads[peer], strict=True)
        rows.append([f"{name} ÷ {peer}", *(f"{a.per_second / b.per_second:.2f}" for a, b in pairs)])
    record(
        "Serving: speed",
        "Requests a second, with median and 99th percentile in milliseconds. Each request is one "
        "OANC sentence of 15 to 25 words. Each server is one process on one core with request logs "
        f"off, and wrk runs on the other for {SECONDS} seconds a cell.",
        ["Route", *(f"{count} connection{'s' * (count > 1)}" for count in CONNECTIONS)],
        rows,
    )


if __name__ == "__main__":
    main()
