"""Domain adaptation, with each Amazon domain as the target of the other three."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks import harness
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Task, Training
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus

DOMAINS = ("books", "dvd", "electronics", "kitchen")
UNADAPTED = ("logistic_regression", {"char_ngrams": 0})
METHODS = {
    "No adaptation": UNADAPTED,
    **{
        f"`{name}`": (name, {"target": "target"})
        for name in ("self_training", "sentiment_thesaurus", "distribution_prediction")
    },
}


def outcomes(
    method: tuple[str, dict[str, Any]], training: Training, test: Sequence[LabelledText]
) -> list[bool]:
    algorithm = find_algorithm(Task.CLASSIFIER, method[0])
    model = algorithm.load(algorithm.train(training, algorithm.params(**method[1])).artifact, {})
    best = model.scores([row.text for row in test]).argmax(axis=1)
    return [(model.labels[label],) == row.labels for label, row in zip(best, test, strict=True)]


def main() -> None:
    folder = harness.arguments(__doc__).parse_args().data / "sentiment/amazon"
    train, test = (
        {x: read_corpus(folder / f"{x}-{part}.jsonl.gz", DatasetKind.LABELLED) for x in DOMAINS}
        for part in ("train", "test")
    )
    right: dict[str, list[list[bool]]] = {}
    for target in DOMAINS:
        source = [row for domain in DOMAINS if domain != target for row in train[domain].rows]
        unlabelled = {"target": Corpus(DatasetKind.TEXT, train[target].texts())}
        training = Training(Corpus(DatasetKind.LABELLED, source), datasets=unlabelled)
        for title, method in METHODS.items():
            right.setdefault(title, []).append(outcomes(method, training, test[target].rows))
        in_domain = outcomes(UNADAPTED, Training(train[target]), test[target].rows)
        right.setdefault("Trained on the target's own labels", []).append(in_domain)

    rows = []
    for title, by_domain in right.items():
        pooled = np.concatenate(by_domain).astype(float)
        gains = 100 * (pooled - np.concatenate(right["No adaptation"]))
        gain = f"{gains.mean():+.1f} ± {1.96 * gains.std() / np.sqrt(len(gains)):.1f}"
        accuracies = [f"{100 * np.mean(each):.1f}" for each in (*by_domain, pooled)]
        rows.append((title, *accuracies, gain if gains.any() else ""))
    harness.record(
        "Domain adaptation",
        "Accuracy on each domain's 400 test reviews. The labelled source is the other three "
        "domains' training sets; the target's training text, about 1,600 reviews, is unlabelled. "
        "Every row is the same logistic regression over words and word pairs. "
        "The gain has a paired 95% interval.",
        ("Method", *DOMAINS, "All", "Gain"),
        rows,
    )


if __name__ == "__main__":
    main()
