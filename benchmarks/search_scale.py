"""Loading, latency, recall, memory and restart of large collections, through HTTP."""

import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import psutil

from app.settings import Settings
from benchmarks import harness, search_corpus
from tests.api.search.collection import Collection
from tests.support import ServerProcess, ok

TIMED_QUERIES = 500
RECALL_QUERIES = 100
UPSERTS = 100
SHARES = {"no filter": None, "50%": 5000, "1%": 100, "0.01%": 1}  # of 10,000 lots


class Stopwatch:
    """Times steps by the clock and by the server's CPU time, which other work disturbs less."""

    def __init__(self, server: ServerProcess) -> None:
        self._pid = server.process.pid
        self.laps: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def now(self) -> np.ndarray:
        if sys.platform == "linux":  # the id of a process's CPU clock, as clock_getcpuclockid gives
            return np.array([time.perf_counter(), time.clock_gettime(~self._pid << 3 | 2)])
        return np.array([time.perf_counter(), sum(psutil.Process(self._pid).cpu_times()[:2])])

    def time(self, name: str, step: Callable[[], object]) -> None:
        started = self.now()
        step()
        self.laps[name].append(self.now() - started)

    def milliseconds(self, name: str, percentile: int) -> str:
        return "{:.1f} ({:.1f})".format(*1000 * np.percentile(self.laps[name], percentile, axis=0))


def load(collection: Collection, texts: Iterable[str], watch: Stopwatch) -> str:
    lots = np.random.default_rng(0).permutation(10_000).tolist()
    documents = (
        {"id": str(number), "text": text, "metadata": {"lot": lots[number % len(lots)]}}
        for number, text in zip(count(), texts)
    )

    def send(body: bytes) -> None:
        headers = {"content-type": "application/json"}
        ok(collection.client.post(f"{collection.url}/documents", content=body, headers=headers))

    while batch := list(islice(documents, 1000)):
        watch.time("load", partial(send, orjson.dumps({"documents": batch})))
    rates = collection.describe()["documents"] / np.sum(watch.laps["load"], axis=0)
    return "{:,.0f} ({:,.0f})".format(*rates)


def lot_filter(lots: int | None) -> list[dict[str, Any]]:
    return [{"field": "lot", "op": "lt", "value": lots}] if lots else []


def recall(collection: Collection, queries: list[str], **options: Any) -> float:
    def ids(exact: bool) -> set[tuple[int, str]]:
        results = ok(collection.post("search", queries=queries, exact=exact, **options))["results"]
        return {(number, hit["id"]) for number, own in enumerate(results) for hit in own["hits"]}

    truth = ids(exact=True)
    return len(truth & ids(exact=False)) / len(truth)


def peak_megabytes(server: ServerProcess) -> float:
    status = Path(f"/proc/{server.process.pid}/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return psutil.Process(server.process.pid).memory_info().rss / 2**20


def exercise(server: ServerProcess, texts: Iterable[str], queries: list[str]) -> dict[str, str]:
    collection, watch = Collection(server.client, "large"), Stopwatch(server)
    figures = {"Documents loaded a second": load(collection, texts, watch)}
    collection.hits(queries[0])  # compiles the kernels on a new installation
    for label, lots in SHARES.items():
        for query in queries if lots is None else queries[:RECALL_QUERIES]:
            watch.time(label, partial(collection.hits, query, filter=lot_filter(lots)))
        figures[f"Hybrid top 10, {label}: 95th percentile, ms"] = watch.milliseconds(label, 95)
    for label, lots in SHARES.items():
        measure = partial(recall, collection, queries[:RECALL_QUERIES], filter=lot_filter(lots))
        both = f"{measure(mode='hybrid'):.3f} / {measure(mode='semantic'):.3f}"
        figures[f"Recall@10 of hybrid / semantic, {label}"] = both

    def upsert_and_search(number: int, text: str) -> None:
        collection.add({str(number * 997): text})
        if str(number * 997) not in collection.ids(text):
            raise SystemExit(f"A search did not find the document that was just written: {text}")

    long_enough = [query for query in queries if len(query) > 80]
    for number, text in enumerate(long_enough[:UPSERTS]):
        watch.time("search", partial(collection.hits, text))
        watch.time("both", partial(upsert_and_search, number, text))
    figures["A search alone: median, ms"] = watch.milliseconds("search", 50)
    figures["An upsert, then that search: median, ms"] = watch.milliseconds("both", 50)
    figures["Peak resident memory, MB"] = f"{peak_megabytes(server):,.0f}"
    return figures


def measure(texts: Iterable[str], queries: list[str], database_url: str | None) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(
            data_dir=Path(folder), database_url=database_url, threads=1, log_level="warning"
        )
        with ServerProcess(settings) as server:
            figures = exercise(server, texts, queries)
        started = time.perf_counter()
        with ServerProcess(settings) as server:
            collection = Collection(server.client, "large")
            collection.hits(queries[0])
            seconds = Stopwatch(server).now() - [started, 0]
            figures["From restart to the first answer, s"] = "{:.1f} ({:.1f})".format(*seconds)
            size = sum(path.stat().st_size for path in Path(folder, "indexes").rglob("*"))
            figures["Index on disk, MB"] = f"{size / 2**20:,.0f}"
            if database_url:
                ok(server.client.delete(collection.url))
    return figures


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--passages", type=int, default=1_000_000, help="0 leaves them out")
    parser.add_argument(
        "--database-url", help="an empty Postgres database; results are not recorded"
    )
    arguments = parser.parse_args()
    data, url = arguments.data, arguments.database_url
    queries = search_corpus.sentences(data, TIMED_QUERIES, "test")
    columns = {"100,000 sentences": measure(search_corpus.sentences(data, 100_000), queries, url)}
    print(columns, flush=True)
    if size := arguments.passages:
        columns[f"{size:,} passages"] = measure(search_corpus.passages(data, size), queries, url)
    if url or size < 1_000_000:
        print(columns)
        return
    harness.record(
        "Search at scale",
        "One client and one server process on SQLite. Sentences are OANC's; a passage is three "
        "sentences of OANC and IMDB; queries are unseen sentences. Recall is against `exact`, "
        "under filters that pass the given share. Times are by the client's clock, and in "
        "brackets by the server's CPU time.",
        ["Measure", *columns],
        [[name, *(own[name] for own in columns.values())] for name in next(iter(columns.values()))],
    )


if __name__ == "__main__":
    main()
