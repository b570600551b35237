"""The time of a labelling round on a pool of 25,000 reviews."""

import statistics
import time
from itertools import pairwise

import psutil

from benchmarks import harness
from benchmarks.active_learning import FEATURES_A_ROUND, ROUNDS, Oracle


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "sentiment/imdb"
    with harness.server() as server:
        oracle = Oracle(folder, server.client)
        process = psutil.Process(server.process.pid)

        def clocks() -> tuple[float, float]:
            return time.perf_counter(), sum(process.cpu_times()[:2])

        marks = [clocks()]
        url = oracle.open_project(seed=0)
        marks.append(clocks())
        for _ in range(ROUNDS + 1):
            oracle.round(url, FEATURES_A_ROUND)
            marks.append(clocks())

    elapsed, cpu = ([b - a for a, b in pairwise(x)] for x in zip(*marks, strict=True))
    steps = {
        "Opening the project": lambda times: times[0],
        "A process's first round": lambda times: times[1],
        "Later rounds, median": lambda times: statistics.median(times[2:]),
        "Later rounds, slowest": lambda times: max(times[2:]),
    }
    harness.record(
        "Active learning: speed",
        "A round asks for 10 documents and 100 features over HTTP, sends their labels, refits on "
        "IMDB's 25,000 training reviews and scores on its 25,000 test reviews.",
        ("Step", "Seconds", "Server CPU seconds"),
        [(name, f"{pick(elapsed):.2f}", f"{pick(cpu):.2f}") for name, pick in steps.items()],
    )


if __name__ == "__main__":
    main()
