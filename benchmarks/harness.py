"""What benchmarks share: a real server, fair timing, and the tables of docs/benchmarks.md."""

import argparse
import gzip
import json
import os
import platform
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import httpx
from filelock import FileLock

from app.settings import Settings
from tests import support

RESULTS_PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
BLIND_SETS = Path(__file__).parent / "blind"

_BATCH_TEXTS = 1000
_BATCH_CHARS = 2_000_000

support.PATIENCE = 2 * 3600  # real training jobs are waited for


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public corpora")
    return parser


def json_rows(path: Path) -> list[dict[str, Any]]:
    """For rows with fields that no kind of dataset keeps."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [json.loads(line) for line in content.splitlines()]


@contextmanager
def server(
    *, pinned: bool = False, root: Path = support.ROOT, **settings: Any
) -> Iterator[support.ServerProcess]:
    """A new installation on loopback, with one compute thread. It has `.client` and `.process`."""
    with tempfile.TemporaryDirectory() as folder:
        configured = Settings(
            **{"data_dir": Path(folder), "threads": 1, "log_level": "warning", **settings}
        )
        with one_core() if pinned else nullcontext():
            starting = support.ServerProcess(configured, root=root)
        with starting as running:
            yield running


def call(
    client: httpx.Client, operation: str, inputs: Sequence[Any], field: str = "texts", **body: Any
) -> list[Any]:
    """One result for each input, asked for in batches within the default limits."""
    batches: list[list[Any]] = [[]]
    chars = 0
    for item in inputs:
        if len(batches[-1]) == _BATCH_TEXTS or chars > _BATCH_CHARS:
            batches.append([])
            chars = 0
        batches[-1].append(item)
        chars += len(str(item))
    replies = (support.results(client, operation, **{field: batch}, **body) for batch in batches)
    return [result for reply in replies for result in reply]


def best_seconds(
    contenders: Mapping[str, Callable[[], object]],
    rounds: int = 3,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """Each contender's best time. They take turns, so that noise falls on all alike."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, run in contenders.items():
            started = clock()
            run()
            best[name] = min(best[name], clock() - started)
    return best


@contextmanager
def one_core() -> Iterator[None]:
    """Pin this process, and those that it starts meanwhile, to one core."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def record(title: str, method: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Print a table, and put it in docs/benchmarks.md in place of the last one of this title."""
    import __main__

    command = f"python -m {__main__.__spec__.name} --data DATA"
    table = [header, ["---"] * len(header), *rows]
    lines = "\n".join("| " + " | ".join(map(str, row)) + " |" for row in table)
    section = f"## {title}\n\n{method}\n\n{lines}\n\n`{command}`, on {_machine()}.\n"
    print(section)
    with FileLock(Path(tempfile.gettempdir(), "syntagma-benchmarks.lock")):
        introduction, *sections = re.split(r"(?m)^(?=## )", RESULTS_PAGE.read_text("utf-8"))
        kept = [old for old in sections if not old.startswith(f"## {title}\n")]
        parts = [introduction, *sorted([*kept, section])]
        RESULTS_PAGE.write_text("\n".join(part.rstrip() + "\n" for part in parts), "utf-8")


def _machine() -> str:
    return f"{os.cpu_count()} {platform.machine()} cores with Python {platform.python_version()}"
