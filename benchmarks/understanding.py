"""Intents and slots on CLINC150, BANKING77 and SNIPS, and dialogue acts on MRDA."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import psutil

from benchmarks.harness import arguments, json_rows, record, server
from tests.support import ServerProcess, evaluate, train, upload

Rows = list[dict[str, Any]]

METHOD = (
    "`intents_and_slots` with default parameters, trained and scored on the test set through the "
    "API. An in-scope text that is rejected counts as wrong. Neither the encoder nor its base "
    "learnt from this corpus in Syntagma's training, and it is not among the sets listed for "
    "all-MiniLM-L6-v2."
)
FIGURES = {
    "In-scope accuracy": "in_scope_accuracy",
    "Out-of-scope recall": "out_of_scope_recall",
    "Slot F1": "slot_f1",
    "Calibration error": "calibration_error",
}


def ten_of_each(rows: Rows, seed: int = 0) -> Rows:
    """In scope only, drawn at random."""
    by_intent = defaultdict(list)
    for row in rows:
        by_intent[row["intent"]].append(row)
    by_intent.pop("oos", None)
    chance = random.Random(seed)
    return [row for own in by_intent.values() for row in chance.sample(own, 10)]


def processor_seconds(running: ServerProcess) -> float:
    parent = psutil.Process(running.process.pid)
    return sum(sum(own.cpu_times()[:4]) for own in [parent, *parent.children(recursive=True)])


def compare(
    running: ServerProcess, folder: Path, title: str, samples: dict[str, Callable[[Rows], Rows]]
) -> None:
    client, rows = running.client, json_rows(folder / "train.jsonl.gz")
    test = upload(client, "utterances", (folder / "test.jsonl.gz").read_bytes())
    results = {}
    for name, sample in samples.items():
        dataset = upload(client, "utterances", sample(rows))
        before = processor_seconds(running)
        model = train(client, "bot", "understanding", "intents_and_slots", dataset)
        seconds = processor_seconds(running) - before
        results[name] = evaluate(client, model, test)["metrics"], seconds
    figures = {
        heading: key
        for heading, key in FIGURES.items()
        if all(metrics.get(key) is not None for metrics, _ in results.values())
    }
    record(
        f"Understanding: {title}",
        METHOD,
        ["Training data", *figures, "CPU seconds to train"],
        [
            [name, *(f"{100 * metrics[key]:.1f}" for key in figures.values()), round(seconds)]
            for name, (metrics, seconds) in results.items()
        ],
    )


def clinc150(running: ServerProcess, folder: Path) -> None:
    samples = {"All, with its 100 `oos` examples": list, "Ten of each, no `oos`": ten_of_each}
    compare(running, folder, "CLINC150", samples)


def banking77(running: ServerProcess, folder: Path) -> None:
    draws = {
        f"Ten of each, draw {seed + 1}": lambda rows, seed=seed: ten_of_each(rows, seed)
        for seed in range(2)
    }
    compare(running, folder, "BANKING77", {"All": list, **draws})


def snips(running: ServerProcess, folder: Path) -> None:
    compare(running, folder, "SNIPS", {"All": list, "Ten of each": ten_of_each})


def mrda(running: ServerProcess, folder: Path) -> None:
    def acts(split: str) -> Rows:
        turns = (turn for row in json_rows(folder / f"{split}.jsonl.gz") for turn in row["turns"])
        return [{"text": turn["text"], "label": turn["basic"]} for turn in turns]

    client, known, test = running.client, acts("train"), acts("test")
    majority = Counter(row["label"] for row in known).most_common(1)[0][0]
    share = sum(row["label"] == majority for row in test) / len(test)
    labels = len({row["label"] for row in test})
    dataset = upload(client, "labelled", known)
    model = train(client, "acts", "classifier", "logistic_regression", dataset)
    metrics = evaluate(client, model, upload(client, "labelled", test))["metrics"]
    rows: Sequence[tuple[str, float, float]] = [
        ("`logistic_regression`", metrics["accuracy"], metrics["macro_f1"]),
        ("The majority class", share, 2 * share / (1 + share) / labels),
    ]
    record(
        "Dialogue acts",
        f"MRDA's {labels} basic acts, on the {len(test):,} utterances of its test meetings. The "
        "classifier has default parameters, and sees each transcribed utterance alone, with its "
        "punctuation.",
        ["Model", "Accuracy", "Macro F1"],
        [[name, *(f"{100 * score:.1f}" for score in scores)] for name, *scores in rows],
    )


def main() -> None:
    parts = {part.__name__: part for part in (clinc150, banking77, snips, mrda)}
    parser = arguments(__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    chosen = parser.parse_args()
    with server() as running:
        for name in chosen.only:
            parts[name](running, chosen.data / "dialogue" / name)


if __name__ == "__main__":
    main()
