"""Several labelled corpora as one weighted training set."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.sentiment.courtesy import message_of
from syntagma.tasks.sentiment.model import MAX_LABELS
from syntagma.tasks.sentiment.params import MAIN_CORPUS, CorporaParams
from syntagma.text.labels import LabelMatcher, label_key, quote_some

_FEWEST_TO_HOLD_OUT = 200
_HELD_OUT_SHARE = 0.1
_MOST_HELD_OUT = 2000


@dataclass(frozen=True)
class Source:
    name: str
    rows: Sequence[LabelledText]
    weight: float = 1.0
    two_class: bool = False


@dataclass(frozen=True)
class Examples:
    texts: list[str]
    targets: Ints  # [texts], a label's number
    rivals: Array  # [texts, labels]: the target, and the labels that it is known to beat
    weights: Floats  # [texts]


def split_sources(training: Training, params: CorporaParams) -> tuple[list[Source], Source]:
    """The corpora to train on, and one to calibrate on: the dev dataset, or else rows held out."""
    rows, dev = training.train.rows, training.dev.rows if training.dev else []
    if not dev and len(rows) >= _FEWEST_TO_HOLD_OUT:
        count = min(int(_HELD_OUT_SHARE * len(rows)), _MOST_HELD_OUT)
        held = np.random.default_rng(params.seed).permutation(len(rows))[:count]
        # A label with few rows needs them all for training.
        counts = Counter(row.labels for row in rows)
        texts = {rows[index].text for index in held if counts[rows[index].labels] >= 10}
        kept = [row for row in rows if row.text not in texts]
        if {row.labels for row in kept} == counts.keys():
            rows, dev = kept, [row for row in rows if row.text in texts]
    sources = [Source(MAIN_CORPUS, rows, params.weights.get(MAIN_CORPUS, 1))]
    for parameter in ("corpora", "two_class_corpora"):
        for name in getattr(params, parameter):
            further = training.datasets[f"{parameter}.{name}"].rows
            weight = params.weights.get(name, 1)
            sources.append(Source(name, further, weight, parameter == "two_class_corpora"))
    return sources, Source("dev_dataset", dev)


def find_labels(sources: Sequence[Source]) -> tuple[str, ...]:
    """Labels that differ only in case are one, spelt as it first appears."""
    spellings: dict[str, str] = {}
    for source in sources:
        for label in dict.fromkeys(label for row in source.rows for label in row.labels):
            spellings.setdefault(label_key(label), label)
    labels = tuple(spellings[key] for key in sorted(spellings))
    if not 2 <= len(labels) <= MAX_LABELS:
        raise InvalidInputError(
            f"dataset: `sentiment` needs 2 to {MAX_LABELS} labels, such as negative, neutral and "
            f"positive, and found {len(labels)}: {quote_some(labels)}. Check the label column."
        )
    return labels


def gather(
    sources: Sequence[Source],
    labels: Sequence[str],
    *,
    balanced: bool,
    ignore_courtesy: bool = False,
) -> Examples:
    matcher = LabelMatcher(labels)
    neutral = matcher.find("neutral")
    targets, rivals, weights = [], [], []
    for source in sources:
        numbers = np.array([_target(row, matcher, source) for row in source.rows], np.int64)
        counts = np.bincount(numbers, minlength=len(labels))
        shares = counts[numbers] * np.count_nonzero(counts) / max(len(numbers), 1)
        targets.append(numbers)
        weights.append(source.weight / shares if balanced else np.full(len(numbers), source.weight))
        rivals.append(np.ones((len(numbers), len(labels)), np.bool_))
        if source.two_class and neutral is not None:
            rivals[-1][:, neutral] = numbers == neutral
    texts = [row.text for source in sources for row in source.rows]
    if ignore_courtesy:
        texts = list(map(message_of, texts))
    return Examples(texts, np.concatenate(targets), np.concatenate(rivals), np.concatenate(weights))


def _target(row: LabelledText, matcher: LabelMatcher, source: Source) -> int:
    if len(row.labels) != 1:
        raise InvalidInputError(
            f"{source.name}: `sentiment` needs one label for each text, and {row.text[:60]!r} has "
            f"{len(row.labels)}. For multi-label data, use `logistic_regression`."
        )
    target = matcher.find(row.labels[0])
    if target is None:
        raise InvalidInputError(
            f"{source.name}: the label {row.labels[0][:60]!r} is not in the training data. "
            "Rename it, or remove its rows."
        )
    return target


def label_offsets(by_name: Mapping[str, float], labels: Sequence[str]) -> Floats:
    offsets = np.zeros(len(labels))
    for name, offset in by_name.items():
        label = LabelMatcher(labels).find(name)
        if label is None:
            raise InvalidInputError(
                f"offsets: {name[:60]!r} is not a label. The labels are {quote_some(labels)}."
            )
        offsets[label] = offset
    return offsets
