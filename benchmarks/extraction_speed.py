"""The operations of extraction: their speed beside en-entities-accurate, and how they scale."""

import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

import psutil

import syntagma
from app.memory import return_freed_memory, settle_in
from benchmarks import harness

_PEER = "en-entities-accurate"
_NEURAL = ("coreference", "roles", "relations", "events")
_RULES = ("values", "match")
_DATED = {"reference_time": "2025-03-14"}
_OPTIONS = {"entities": {"model": _PEER}, "values": _DATED, "events": _DATED}
_COMPARED_WORDS = 2500
_SAMPLE_SECONDS = 0.002


def _articles(data: Path, words: int) -> list[str]:
    """News, which is dense in names, dates and events. The last article is cut to make `words`."""
    articles = []
    for row in harness.json_rows(data / "times/tempeval3/train.jsonl.gz"):
        articles.append("".join(re.findall(r"\s*\S+", row["text"])[:words]))
        words -= len(articles[-1].split())
        if not words:
            return articles
    raise SystemExit("The corpus has too few words.")


def _ratios(articles: list[str]) -> None:
    with harness.server() as server:
        runs = {
            name: partial(harness.call, server.client, name, articles, **_OPTIONS.get(name, {}))
            for name in ("entities", *_NEURAL)
        }
        seconds = harness.best_seconds(runs)  # the first round loads the models
    words = sum(len(text.split()) for text in articles)
    harness.record(
        "Extraction: speed",
        f"{words:,} words of TempEval-3's news articles in one request, on one core that the "
        "client shares; the best of three rounds. Each operation uses its default model, and "
        f"`entities` uses {_PEER}.",
        ["Operation", "Words a second", f"Share of {_PEER}'s speed"],
        [
            [f"`{name}`", f"{words / spent:,.0f}", f"{seconds['entities'] / spent:.2f}"]
            for name, spent in seconds.items()
        ],
    )


def _seconds_and_megabytes(run: Callable[[], object]) -> tuple[float, float]:
    """Resident memory is sampled, because Python's own tracing cannot see ONNX Runtime's."""
    return_freed_memory()
    process = psutil.Process()
    before = peak = process.memory_info().rss

    def timed() -> float:
        started = time.thread_time()
        run()
        return time.thread_time() - started

    with ThreadPoolExecutor(1) as pool:
        seconds = pool.submit(timed)
        while not wait([seconds], _SAMPLE_SECONDS).done:
            peak = max(peak, process.memory_info().rss)
    return seconds.result(), (max(peak, process.memory_info().rss) - before) / 1e6


def _scaling(data: Path, sizes: Sequence[int]) -> None:
    texts = ["\n\n".join(_articles(data, words)) for words in (sizes[0] // 5, *sizes)]
    table = []
    for name in (*_NEURAL, *_RULES):
        operation = partial(getattr(syntagma, name), **_OPTIONS.get(name, {}))
        operation(texts[:1])
        (short, little), (long, much) = (
            _seconds_and_megabytes(partial(operation, [text])) for text in texts[1:]
        )
        cells = [
            f"{short:.2f}",
            f"{long:.2f}",
            f"{long / short:.1f}",
            f"{little:.0f}",
            f"{much:.0f}",
        ]
        table.append([f"`{name}`", *cells])
    harness.record(
        "Extraction: scaling",
        f"Texts of {sizes[0]:,} and {sizes[1]:,} words of news, through the library with "
        f"the default models loaded. Linear time is a ratio near {sizes[1] / sizes[0]:.0f}. Memory "
        "is the peak that the call adds to the process, with its result. The long text is denser "
        "in dates and amounts, and has 15 times as many.",
        ["Operation", "CPU seconds, short", "Long", "Ratio", "MB, short", "Long"],
        table,
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    settle_in()  # as the server does, so that threads share one heap and the collector is quiet
    with harness.one_core():
        _ratios(_articles(data, _COMPARED_WORDS))
        _scaling(data, (5_000, 50_000))


if __name__ == "__main__":
    main()
