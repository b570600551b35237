"""What the dearest request of each operation does to a server, answered and abandoned."""

import http.client
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Event, Thread

import orjson
import psutil

from app.settings import Settings
from benchmarks.dearest_requests import Body, collection_requests, dearest_requests
from benchmarks.harness import arguments, record
from tests import support
from tests.archives import zipped
from tests.samples import reviews
from tests.tasks.semantics.models import SHOP

WORDNET_FOLDER = Path("/usr/share/wordnet")


@dataclass
class Strain:
    status: int | None = None  # None: it was still at work when the caller left
    added_mb: float = 0
    slowest_health: float = 0
    until_idle: float = 0


@contextmanager
def _repeatedly(action: Callable[[], None], pause: float) -> Iterator[None]:
    def repeat() -> None:
        while not done.wait(pause):
            action()

    done, thread = Event(), Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _post(port: int, route: str, body: bytes, patience: float) -> int | None:
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("POST", f"/v1/{route}", body, {"Content-Type": "application/json"})
        connection.sock.settimeout(patience)
        with suppress(TimeoutError):
            response = connection.getresponse()
            while response.read(2**20):
                pass
            return response.status
    return None


def _seconds_until_idle(process: psutil.Process) -> float:
    began = time.perf_counter()
    while True:
        waited = time.perf_counter() - began
        if process.cpu_percent(0.15) < 15:
            return waited


def _strain_of(
    running: support.ServerProcess, ask: Callable[[], int | None], resident: int
) -> Strain:
    process, strain = psutil.Process(running.process.pid), Strain()
    health = http.client.HTTPConnection("127.0.0.1", running.port)

    def weigh() -> None:
        strain.added_mb = max(strain.added_mb, (process.memory_info().rss - resident) / 2**20)

    def probe() -> None:
        began = time.perf_counter()
        health.request("GET", "/healthz")
        health.getresponse().read()
        strain.slowest_health = max(strain.slowest_health, time.perf_counter() - began)

    with closing(health), _repeatedly(weigh, 0.01), _repeatedly(probe, 0.02):
        strain.status = ask()
        strain.until_idle = _seconds_until_idle(process)
    return strain


def _prepare(settings: Settings) -> dict[str, str]:
    """Make a model for each operation that has no default."""
    with support.ServerProcess(settings) as running:
        client = running.client
        labelled = support.upload(client, "labelled", reviews())
        cases = support.upload(client, "text", "eat pizza with fork V\neat pizza with cheese N\n")
        files = {
            path.name: path.read_bytes() for path in WORDNET_FOLDER.iterdir() if path.is_file()
        }
        imported = support.import_model(client, "wordnet", zipped(files), "wordnet")
        support.ok(client.put("/v1/collections/long", json={}))
        fixtures = support.ROOT / "tests" / "tasks"
        bistro = (fixtures / "dialogue" / "bistro.yaml").read_bytes()
        nlu = support.upload(
            client, "utterances", (fixtures / "understanding/nlu.yml").read_bytes()
        )
        support.succeeded(client, support.import_model(client, "bot", bistro, "frames"))
        support.succeeded(client, support.import_model(client, "shop", SHOP, "semantics"))
        return {
            "dialogue": "bot",
            "semantic_parser": "shop",
            "understanding": support.train(client, "c", "understanding", "intents_and_slots", nlu),
            "classifier": support.train(client, "a", "classifier", "logistic_regression", labelled),
            "attachment": support.train(client, "b", "attachment", "collins_brooks", cases),
            "taxonomy": support.succeeded(client, imported)["model"],
        }


def _shortened(value: object) -> object:
    """The same request with little text, which loads its models and compiles its kernels."""
    if isinstance(value, dict):
        return {name: _shortened(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_shortened(item) for item in value[:3]]
    return value[:300] if isinstance(value, str) else value


def _strains(
    settings: Settings, route: str, bodies: dict[str, Body], patience: float
) -> list[Strain]:
    """On a new process, because memory that an earlier request freed would hide growth."""
    with support.ServerProcess(settings) as running:
        for body in bodies.values():
            running.client.post(f"/v1/{route}", json=_shortened(body))
        resident = psutil.Process(running.process.pid).memory_info().rss
        strains = []
        for name, body in bodies.items():
            ask = partial(_post, running.port, route, orjson.dumps(body))
            strains.append(_strain_of(running, partial(ask, patience), resident))
            print(route, name, strains[-1], flush=True)
        return strains


def _abandon_all(settings: Settings, requests: dict[str, dict[str, Body]]) -> Strain:
    """Send each operation's first request at once, and drop them all after two seconds."""
    firsts = {route: next(iter(bodies.values())) for route, bodies in requests.items()}
    with support.ServerProcess(settings) as running, ThreadPoolExecutor(len(firsts)) as pool:
        for route, body in firsts.items():
            running.client.post(f"/v1/{route}", json=_shortened(body))
        bodies = list(map(orjson.dumps, firsts.values()))
        ask = partial(_post, running.port, patience=2)
        return _strain_of(running, lambda: max(pool.map(ask, firsts, bodies), key=bool), 0)


def _row(route: str, strains: list[Strain]) -> list[str]:
    outcomes = Counter(str(strain.status or "abandoned") for strain in strains)
    return [
        f"`{route}`",
        ", ".join(f"{count} × {outcome}" for outcome, count in sorted(outcomes.items())),
        f"{max(strain.added_mb for strain in strains):.0f}",
        f"{max(strain.slowest_health for strain in strains) * 1000:.0f}",
        f"{max(strain.until_idle for strain in strains):.1f}",
    ]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--patience", type=float, default=8, help="seconds to wait for an answer")
    parser.add_argument("routes", nargs="*", help="only these, and record nothing")
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder), threads=1, log_level="warning")
        operations = dearest_requests(_prepare(settings))
        requests = operations | collection_requests()
        rows = [
            _row(route, _strains(settings, route, requests[route], chosen.patience))
            for route in chosen.routes or requests
        ]
        if chosen.routes:
            return
        mixed = _abandon_all(settings, operations)
    rows.append(["All operations at once", "abandoned", "", "", f"{mixed.until_idle:.1f}"])
    record(
        "Serving: the dearest requests",
        "Each route gets its dearest options and up to 10 MiB of text in several awkward shapes, "
        "one request at a time, on one compute thread. A request that has no answer after "
        f"{chosen.patience:g} seconds (`--patience`) is abandoned. "
        "A figure is the worst of its route.",
        ["Route", "Outcomes", "Memory added, MB", "Slowest /healthz, ms", "Then idle after, s"],
        rows,
    )


if __name__ == "__main__":
    main()
