"""Classifiers trained through the API with default parameters."""

from pathlib import Path

import httpx

from benchmarks import harness
from tests import support

TASKS = (
    ("TREC", "questions/trec", "accuracy"),
    ("IMDB", "sentiment/imdb", "accuracy"),
    ("GoEmotions", "sentiment/goemotions", "macro_f1"),
)
SEEDS = {
    "positive": ["good", "great", "excellent", "love", "perfect"],
    "negative": ["bad", "poor", "terrible", "hate", "awful"],
}


def upload(client: httpx.Client, path: Path) -> str:
    return support.upload(client, "labelled", path.read_bytes(), path.name)


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    rows, lexicons = [], []
    with harness.server() as server:
        client = server.client
        for title, folder, metric in TASKS:
            train, test = (
                upload(client, data / folder / f"{x}.jsonl.gz") for x in ("train", "test")
            )
            for algorithm in ("logistic_regression", "naive_bayes"):
                model = support.train(client, "trial", "classifier", algorithm, train)
                metrics = support.evaluate(client, model, test)["metrics"]
                score, error = 100 * metrics[metric], metrics["calibration_error"]
                rows.append((title, algorithm, metric, f"{score:.1f}", f"{error:.3f}"))
            if title != "IMDB":
                continue
            for algorithm, params in (
                ("semantic_axis", {"seeds": SEEDS}),
                ("label_propagation", {"seeds": SEEDS}),
                ("log_odds", {}),
            ):
                model = support.train(
                    client, "trial", "classifier", algorithm, train, default_label=None, **params
                )
                accuracy = support.evaluate(client, model, test)["metrics"]["accuracy"]
                learns_from = "five seeds a label, and the text" if params else "the labelled text"
                lexicons.append((algorithm, learns_from, f"{100 * accuracy:.1f}"))
    harness.record(
        "Classification",
        "Trained on each training set with default parameters, and scored on its test set, "
        "all through the API.",
        ("Data", "Algorithm", "Metric", "Score", "Calibration error"),
        rows,
    )
    harness.record(
        "Classification: induced lexicons",
        "Induced from IMDB's training set with no default label, and scored on its test set.",
        ("Algorithm", "Learns from", "Accuracy"),
        lexicons,
    )


if __name__ == "__main__":
    main()
