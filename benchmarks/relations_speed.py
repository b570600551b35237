"""The speed of `/v1/relations` beside en-entities-accurate, and how it grows with a text."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import syntagma
from benchmarks import harness

_PEER = "en-entities-accurate"


def _text(data: Path, words: int) -> str:
    """Biographies, which have more names than most text, and so more pairs to score."""
    sentences, count = [], 0
    for row in harness.json_rows(data / "relations/knowledgenet/train.jsonl.gz"):
        if count < words:
            sentences.append(row["text"])
            count += len(row["text"].split())
    return " ".join(sentences)


def _peak_megabytes(run: Callable[[], object]) -> float:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--words", type=int, default=5000, help="the shorter text's length")
    arguments = parser.parse_args()
    words = arguments.words
    short, long = _text(arguments.data, words), _text(arguments.data, 10 * words)
    contenders: dict[str, Callable[..., object]] = {
        _PEER: partial(syntagma.entities, model=_PEER),
        "en-relations": syntagma.relations,
        "`open: true`": partial(syntagma.relations, open=True),
    }
    with harness.one_core():
        seconds = harness.best_seconds({n: partial(run, [short]) for n, run in contenders.items()})
        rows = [[_PEER, f"{words / seconds[_PEER]:,.0f}", "1.00", "", ""]]
        for name, run in list(contenders.items())[1:]:
            longer = harness.best_seconds({name: partial(run, [long])}, rounds=1)[name]
            low, high = (_peak_megabytes(partial(run, [text])) for text in (short, long))
            speeds = [f"{words / seconds[name]:,.0f}", f"{seconds[_PEER] / seconds[name]:.2f}"]
            rows.append([name, *speeds, f"{longer / seconds[name]:.1f}", f"{high / low:.1f}"])
    harness.record(
        "Relations: speed",
        f"One text of {words:,} words from KnowledgeNet, through the library on one core. The last "
        "two columns are for a text ten times as long, as a multiple. Memory is the peak that "
        "Python and NumPy allocate.",
        ["Model", "Words a second", f"Beside {_PEER}", "Time", "Memory"],
        rows,
    )


if __name__ == "__main__":
    main()
