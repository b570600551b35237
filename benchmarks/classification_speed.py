"""The cost of training and running logistic regression on IMDB, beside scikit-learn."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import harness
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus
from syntagma.tasks.classify.linear.logistic import LogisticParams, train_logistic
from syntagma.tasks.classify.linear.model import LinearClassifier

Labeller = Callable[[Sequence[str]], Any]


def syntagma(train: Corpus[LabelledText]) -> Labeller:
    model = LinearClassifier(train_logistic(Training(train), LogisticParams()).artifact, {})
    return lambda texts: np.array(model.labels)[model.scores(texts).argmax(axis=1)]


def scikit_learn(train: Corpus[LabelledText]) -> Labeller:
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    pipeline = make_pipeline(
        TfidfVectorizer(ngram_range=(1, 2), min_df=2, sublinear_tf=True, dtype=np.float32),
        LogisticRegression(C=10, solver="liblinear"),
    )
    return pipeline.fit(train.texts(), [row.labels[0] for row in train.rows]).predict


def measure(learn: Callable[[Corpus[LabelledText]], Labeller], folder: Path) -> list[float]:
    """Accuracy, training seconds, peak megabytes and texts a second, in a process of its own."""
    train, test = (
        read_corpus(folder / f"{part}.jsonl.gz", DatasetKind.LABELLED) for part in ("train", "test")
    )
    with threadpool_limits(1):
        learn(Corpus(train.kind, train.rows[::500]))  # imports and compiles
        started = time.process_time()
        label = learn(train)
        trained = time.process_time()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        predicted = label(test.texts())
        rate = len(predicted) / (time.process_time() - trained)
    accuracy = 100 * np.mean(predicted == [row.labels[0] for row in test.rows])
    return [
        accuracy,
        trained - started,
        peak / (2**20 if sys.platform == "darwin" else 2**10),
        rate,
    ]


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "sentiment/imdb"
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as processes:
        ours, theirs = processes.map(measure, (syntagma, scikit_learn), (folder, folder))
    measures = ("Test accuracy", "Training, CPU seconds", "Peak memory, MB", "Texts a CPU second")
    harness.record(
        "Classification: speed",
        "`logistic_regression` with its defaults, calibration included, on IMDB's 25,000 + 25,000 "
        "reviews. The peer is tf-idf of words and word pairs with LIBLINEAR, C = 10.",
        ("Measure", "Syntagma", "scikit-learn", "Ratio"),
        [
            (name, f"{a:,.1f}", f"{b:,.1f}", f"{a / b:.2f}")
            for name, a, b in zip(measures, ours, theirs, strict=True)
        ],
    )


if __name__ == "__main__":
    main()
