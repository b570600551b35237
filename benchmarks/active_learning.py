"""Active learning through the API on IMDB, with the dataset's own labels answering."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from benchmarks import harness
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.numeric.matrices import by_label
from syntagma.tasks.classify.active.pool import Pool
from syntagma.tasks.classify.linear.logistic import (
    LOGISTIC_REGRESSION,
    LogisticParams,
    train_logistic,
)
from tests.support import ok, upload

LABELS = ("negative", "positive")
SEEDS = range(5)
ROUNDS = 10
DOCUMENTS_A_ROUND = 10
FEATURES = 50
FEATURES_A_ROUND = 7
FEATURES_SHOWN = 100


class Oracle:
    """Labels a feature if it is in twice as many texts of one label as of the other."""

    def __init__(self, folder: Path, client: httpx.Client) -> None:
        self.client = client
        self.train = read_corpus(folder / "train.jsonl.gz", DatasetKind.LABELLED)
        self._pool = Pool.of(self.train.texts())
        targets = np.array([row.labels for row in self.train.rows]) == LABELS
        self._counts = by_label(self._pool.features, targets) + 5
        texts = [{"text": text} for text in self.train.texts()]
        gold = (folder / "test.jsonl.gz").read_bytes()
        self._datasets = {
            "dataset": upload(client, "text", texts, "pool.jsonl"),
            "gold_dataset": upload(client, "labelled", gold, "gold.jsonl.gz"),
        }
        self.features_seen = 0

    def open_project(self, seed: int) -> str:
        project = ok(
            self.client.post("/v1/labelling/projects", json=self._datasets | {"seed": seed})
        )
        return f"/v1/labelling/projects/{project['id']}"

    def round(self, url: str, features: int) -> dict[str, Any]:
        """Ask, and label the documents and at most this many features. Returns the progress."""
        wanted = {"documents": DOCUMENTS_A_ROUND, "features": FEATURES_SHOWN}
        asked = ok(self.client.post(f"{url}/questions", json=wanted))
        texts = [feature["text"] for feature in asked["features"]]
        answers = []
        for text, counts in zip(texts, self._counts[self._pool.columns(texts)], strict=True):
            if not features:
                break
            is_telling = bool(counts.max() >= 2 * counts.min())
            answers.append({"text": text, "label": LABELS[counts.argmax()] if is_telling else None})
            features -= is_telling
        self.features_seen += len(answers)
        return self.send(url, [document["id"] for document in asked["documents"]], answers)

    def send(self, url: str, rows: Sequence[int], features: Sequence[Any] = ()) -> dict[str, Any]:
        documents = [{"id": row, "label": self.train.rows[row].labels[0]} for row in rows]
        body = {"documents": documents, "features": features}
        return ok(self.client.post(f"{url}/labels", json=body))["progress"]


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "sentiment/imdb"
    test = read_corpus(folder / "test.jsonl.gz", DatasetKind.LABELLED)
    active, passive, supervised = [], [], []
    with harness.server() as server:
        oracle = Oracle(folder, server.client)
        for seed in SEEDS:
            url, progress = oracle.open_project(seed), {"features": 0}
            for _ in range(ROUNDS):
                progress = oracle.round(url, min(FEATURES_A_ROUND, FEATURES - progress["features"]))
            assert (progress["documents"], progress["features"]) == (100, FEATURES), progress
            active.append(progress["accuracy"])

            rows = np.random.default_rng(seed).permutation(len(oracle.train.rows))[:100].tolist()
            passive.append(oracle.send(oracle.open_project(seed), rows)["accuracy"])
            sample = Corpus(DatasetKind.LABELLED, [oracle.train.rows[row] for row in rows])
            artifact = train_logistic(Training(sample), LogisticParams()).artifact
            model = LOGISTIC_REGRESSION.load(artifact, {})
            supervised.append(LOGISTIC_REGRESSION.evaluator.run(model, test).metrics["accuracy"])

    runs = {
        "100 documents and 50 features that the project asked about": active,
        "100 random documents, in a project": passive,
        "100 random documents, `logistic_regression`": supervised,
    }
    harness.record(
        "Active learning",
        "IMDB test accuracy over five seeds; the pool is the 25,000 training reviews. The training "
        "labels answer: a feature gets a label if it is twice as common under it, and is otherwise "
        f"passed on. Finding 50 took {oracle.features_seen / len(SEEDS):.0f} features on average.",
        ("Labels", "Mean", "Lowest", "Highest"),
        [(name, *(f"{100 * f(x):.1f}" for f in (np.mean, min, max))) for name, x in runs.items()],
    )


if __name__ == "__main__":
    main()
