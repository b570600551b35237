"""The speed of coreference beside en-entities-accurate, and its growth with a text's length."""

import time
import tracemalloc
from functools import partial

import syntagma
from benchmarks import harness
from benchmarks.coreference import raw_ontogum

_LENGTHS = (5000, 50_000)


def _speed(documents: list[str]) -> None:
    words = sum(len(text.split()) for text in documents)
    contenders = {
        "en-entities-accurate": partial(syntagma.entities, documents, model="en-entities-accurate"),
        "en-coreference": partial(syntagma.coreference, documents),
    }
    seconds = harness.best_seconds(contenders, 2, time.process_time)
    baseline = seconds["en-entities-accurate"]
    harness.record(
        "Coreference: speed",
        f"{len(documents)} raw documents of OntoGUM test, through the library; CPU time, the "
        "better of two runs.",
        ["Model", "Words a second", "Against en-entities-accurate"],
        [[name, f"{words / own:,.0f}", f"{baseline / own:.2f}×"] for name, own in seconds.items()],
    )


def _growth(documents: list[str]) -> None:
    words = " ".join(documents).split(" ")
    measures = []
    for length in _LENGTHS:
        run = partial(syntagma.coreference, [" ".join(words[:length])])
        seconds = harness.best_seconds({"run": run}, 1, time.process_time)["run"]
        tracemalloc.start()  # in a second run, since tracing takes time
        run()
        measures.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    ratios = [f"{long / short:.1f}×" for short, long in zip(*measures, strict=True)]
    rows = [
        [f"{length:,}", f"{seconds:.2f}", f"{megabytes:.0f}"]
        for length, (seconds, megabytes) in zip(_LENGTHS, measures, strict=True)
    ]
    harness.record(
        "Coreference: long texts",
        "One text, joined from OntoGUM's documents, through the library. Memory is the peak of "
        "Python's and NumPy's allocations. Linear growth is 10×.",
        ["Words", "CPU seconds", "MB"],
        [*rows, ["Growth", *ratios]],
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    test, train = ([row["text"] for row in raw_ontogum(data, own)] for own in ("test", "train"))
    with harness.one_core():
        _speed(test[::2])
        _growth(train)


if __name__ == "__main__":
    main()
