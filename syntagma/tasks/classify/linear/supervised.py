"""The steps that every linear classifier's training shares, around its own way of fitting."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Params, Progress, Trained, Training, stage
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.probability import calibrate, probabilities, tune_thresholds
from syntagma.tasks.classify.features.examples import Examples, folds, label_set, label_targets
from syntagma.tasks.classify.features.negation import NEGATORS, Negators
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.tasks.classify.features.selection import most_informative
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.classify.linear.model import Linear, linear_artifact
from syntagma.text.labels import quote_some

MAX_FEATURES = 2_000_000
MAX_WEIGHTS = 30_000_000  # features times labels

_MIN_HELD_OUT = 20
_ENOUGH_TO_CALIBRATE = 4000
_ENOUGH_FOR_THRESHOLDS = 40_000  # a rare label needs many rows to show a few positives
_MAX_HELD_OUT_CELLS = 5_000_000


class SupervisedParams(Params):
    negation: bool = Field(
        False, description="Count the words between a negator and the next punctuation apart."
    )
    negators: Negators = NEGATORS
    max_features: int | None = Field(
        None,
        ge=1,
        le=MAX_FEATURES,
        description="Keep only this many n-grams: those with the highest information gain.",
    )
    multi_label: bool | None = Field(
        None,
        description="Decide each label on its own. By default, if any row has none or several.",
    )


class Learner(ABC):
    """One way to fit a linear model."""

    params: SupervisedParams
    is_calibrated: ClassVar[bool] = False

    @abstractmethod
    def fit(
        self, examples: Examples, keys: Array, multi_label: bool, progress: Progress
    ) -> Linear: ...

    def row_weights(self, targets: Array) -> Floats:
        return np.ones(len(targets))


def learn_vocabulary(
    ngrams: Ngrams, texts: Sequence[str], labels: int, min_count: int
) -> tuple[Vocabulary, list[str]]:
    """The vocabulary, and a warning if it had to be cut."""
    most = min(MAX_FEATURES, MAX_WEIGHTS // labels)
    vocabulary = Vocabulary.of(ngrams, texts, min_count=min_count, most=most)
    if not len(vocabulary) and (ngrams.words or ngrams.characters):
        raise InvalidInputError(
            f"dataset: no word occurs {min_count} or more times in its texts. "
            "Check `text_column`, or lower `min_count`.",
            code="no_features",
        )
    cut = f"Only the {most:,} commonest n-grams are used, the limit for {labels:,} labels."
    return vocabulary, [cut] if len(vocabulary) == most else []


class Supervision:
    """Counts a training set once, to fit on parts of it and then on the whole."""

    def __init__(
        self,
        training: Training,
        learner: Learner,
        ngrams: Ngrams,
        min_count: int,
        guessed: Sequence[LabelledText] = (),
    ) -> None:
        """`guessed` rows were labelled by a model: they are learned from, but never held out."""
        self._training, self._learner, self._params = training, learner, learner.params
        self._texts = training.train.texts()
        self._labels, self._multi_label = label_set(training.train.rows, self._params.multi_label)
        rows = [*training.train.rows, *guessed]
        training.progress(0, "Finding n-grams")
        self._vocabulary, self._warnings = learn_vocabulary(
            ngrams, [row.text for row in rows], len(self._labels), min_count
        )
        training.progress(0.1, "Counting n-grams")
        self._examples = self._count(rows)

    def train(self) -> Trained:
        needs_held_out = self._multi_label or self._learner.is_calibrated
        held_out = self._hold_out() if needs_held_out else None
        linear, columns = self._fit(self._examples, stage(self._training.progress, 0.7, 1))
        thresholds = np.full(len(self._labels), 0.5) if self._multi_label else None
        metrics: dict[str, Any] = {"rows": len(self._texts), "labels": self._labels}
        if held_out is not None:
            logits, targets = held_out
            if self._learner.is_calibrated:
                costs = self._learner.row_weights(targets)
                slope, offsets = calibrate(logits, targets, costs, multi_label=self._multi_label)
                linear, logits = linear.rescaled(slope, offsets), slope * logits + offsets
            metrics["held_out_rows"] = len(targets)
            if self._multi_label:
                thresholds = tune_thresholds(probabilities(logits, multi_label=True), targets)
            else:
                right = logits.argmax(axis=1) == targets.argmax(axis=1)
                metrics["held_out_accuracy"] = float(right.mean())
        elif needs_held_out:
            self._warnings.append(
                "There are too few rows to hold any out, so scores and thresholds are not tuned."
            )
        if thresholds is not None:
            metrics["thresholds"] = dict(zip(self._labels, thresholds.tolist(), strict=True))
        vocabulary = self._vocabulary if columns is None else self._vocabulary.subset(columns)
        return Trained(
            linear_artifact(self._labels, vocabulary, linear, thresholds),
            metrics | {"features": len(vocabulary)},
            tuple(self._warnings),
        )

    def _count(self, rows: Sequence[LabelledText]) -> Examples:
        texts, targets = [row.text for row in rows], label_targets(rows, self._labels)
        encoder = self._training.dependencies.get("encoder")
        return Examples.of(texts, targets, self._vocabulary, encoder)

    def _fit(self, examples: Examples, progress: Progress) -> tuple[Linear, Ints | None]:
        """The model, and the columns that it reads if it does not read them all."""
        columns, keys, most = None, self._vocabulary.keys, self._params.max_features
        if most is not None and most < len(keys):
            columns = most_informative(
                examples.counts, examples.targets, most, multi_label=self._multi_label
            )
            keys = keys[columns]
        linear = self._learner.fit(examples.columns(columns), keys, self._multi_label, progress)
        return linear, columns

    def _hold_out(self) -> tuple[Floats, Array] | None:
        """Logits and targets of rows that the fit did not see: the dev set, or else folds."""
        most = _MAX_HELD_OUT_CELLS // len(self._labels)
        enough = min(most, _ENOUGH_FOR_THRESHOLDS if self._multi_label else _ENOUGH_TO_CALIBRATE)
        random = np.random.default_rng(self._params.seed)
        logits, targets = [], []
        for number, (seen, unseen) in enumerate(self._splits()):
            progress = stage(self._training.progress, 0.2 + number / 10, 0.3 + number / 10)
            linear, columns = self._fit(seen, progress)
            # A label that the fit never met says nothing about how sure the model may be.
            fair = self._multi_label | unseen.targets[:, seen.targets.any(axis=0)].any(axis=1)
            held = unseen.rows(random.permutation(np.flatnonzero(fair))[:most]).columns(columns)
            logits.append(linear.logits(held.counts, held.vectors))
            targets.append(held.targets)
            if sum(map(len, targets)) >= enough:
                break
        if sum(map(len, targets)) < _MIN_HELD_OUT:
            return None
        return np.concatenate(logits), np.concatenate(targets)

    def _splits(self) -> Iterator[tuple[Examples, Examples]]:
        if self._training.dev is not None:
            dev = self._count(self._training.dev.rows)
            usable = np.flatnonzero(self._multi_label | (dev.targets.sum(axis=1) == 1))
            if len(usable) >= _MIN_HELD_OUT and dev.targets.any():
                yield self._examples, dev.rows(usable)
                return
            self._warnings.append(
                f"The dev dataset was not used: it needs {_MIN_HELD_OUT} rows with the training "
                f"labels ({quote_some(self._labels)})."
            )
        targets = self._examples.targets
        guessed = np.arange(len(self._texts), len(targets))
        for seen, unseen in folds(self._texts, targets, self._params.seed):
            yield self._examples.rows(np.append(seen, guessed)), self._examples.rows(unseen)
