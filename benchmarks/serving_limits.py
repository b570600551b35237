"""Start-up time, resident memory, memory under new words, and behaviour under overload."""

import asyncio
import gc
import json
import os
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil

from app.settings import Settings
from benchmarks.harness import arguments, record
from benchmarks.load import run_load
from benchmarks.serving_speed import sentences
from tests.support import ServerProcess

OVERLOAD_SECONDS = 60
NEW_WORD_REQUESTS = 200_000
_NEW_WORDS = [{"texts": ["The NEW was NEW, said NEW."]}]
_CORE = ("tokenize", "sentiment", "lm/score", "embed", "parse")
_RESIDENT = {
    "Resident with every default model used": (*_CORE, "entities", "spell", "parse/constituency"),
    "And with en-encoder's word neighbours": ("words/neighbors",),
}


class Connections:
    """Sends each request when it is due, opening another connection if all are busy."""

    def __init__(self, port: int) -> None:
        self.port = port
        self.idle: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []

    async def ask(self, start: str, body: bytes = b"") -> tuple[int, float]:
        began = time.perf_counter()
        reader, writer = (
            self.idle.pop() if self.idle else await asyncio.open_connection("127.0.0.1", self.port)
        )
        headers = (
            f"Host: localhost\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
        )
        writer.write(f"{start} HTTP/1.1\r\n{headers}\r\n\r\n".encode() + body)
        head = await reader.readuntil(b"\r\n\r\n")
        await reader.readexactly(int(head.partition(b"content-length: ")[2].split()[0]))
        self.idle.append((reader, writer))
        return int(head.split()[1]), time.perf_counter() - began

    async def at_rate(self, rate: float, start: str, body: bytes = b"") -> list[tuple[int, float]]:
        began, requests = time.perf_counter(), []
        for number in range(int(rate * OVERLOAD_SECONDS)):
            await asyncio.sleep(began + number / rate - time.perf_counter())
            requests.append(asyncio.create_task(self.ask(start, body)))
        return await asyncio.gather(*requests)


async def overload(port: int, body: object, rate: float) -> list[list[str]]:
    gc.disable()  # a pause of this client would count against the server
    parses, checks = await asyncio.gather(
        Connections(port).at_rate(rate, "POST /v1/parse", json.dumps(body).encode()),
        Connections(port).at_rate(10, "GET /healthz"),
    )
    statuses = sorted(Counter(status for status, _ in parses + checks).items())
    return [
        [
            f"Statuses at five times capacity ({rate:,.0f} parses of ten sentences a second)",
            ", ".join(f"{count:,} × {status}" for status, count in statuses),
        ],
        ["Slowest /healthz meanwhile", f"{max(seconds for _, seconds in checks) * 1000:.0f} ms"],
    ]


def resident_mb(server: ServerProcess) -> float:
    return psutil.Process(server.process.pid).memory_info().rss / 2**20


def send_new_words(server: ServerProcess, count: int) -> int:
    sent = 0
    while sent < count:
        sent += sum(run_load(server.port, f"/v1/{n}", _NEW_WORDS, 16, 2).requests for n in _CORE)
    return sent


def main() -> None:
    texts = sentences(arguments(__doc__).parse_args().data)
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder, "data"), threads=1, log_level="warning")
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "kernels"))
        rows = []
        for which in ("the very first time, with no kernel compiled", "again"):
            began = time.perf_counter()
            with ServerProcess(settings, "--warm"):
                rows.append([f"Ready {which}", f"{time.perf_counter() - began:.1f} s"])

        with ServerProcess(settings) as server:
            for measure, names in _RESIDENT.items():
                for name in names:
                    server.client.post(
                        f"/v1/{name}", json={"texts": texts[:100]}
                    ).raise_for_status()
                rows.append([measure, f"{resident_mb(server):.0f} MB"])

            send_new_words(server, NEW_WORD_REQUESTS // 10)
            warm = resident_mb(server)
            sent = send_new_words(server, NEW_WORD_REQUESTS)
            growth = f"{resident_mb(server) / warm - 1:+.1%}"
            rows.append([f"Memory growth over {sent:,} requests of new words", growth])

            body = {"texts": texts[:10]}
            capacity = run_load(server.port, "/v1/parse", [body], 16, 3).per_second
            rows += asyncio.run(overload(server.port, body, 5 * capacity))
    record(
        "Serving: limits",
        "One server process on SQLite, with one compute thread. New words go in turn to "
        f"{', '.join(_CORE)}, after a warm-up of a tenth as many. The overload lasts "
        f"{OVERLOAD_SECONDS} seconds, at a fixed rate.",
        ["Measure", "Result"],
        rows,
    )


if __name__ == "__main__":
    main()
