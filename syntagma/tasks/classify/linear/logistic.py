"""Logistic regression over n-grams and encoder vectors, calibrated on held-out rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from syntagma.core.algorithm import ModelRef, Progress, Task, Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.core.corpus import LabelledText
from syntagma.numeric.association import log_count_ratios
from syntagma.numeric.matrices import by_label, column_sums, presence, stack
from syntagma.numeric.solvers import solve_l1, solve_l2
from syntagma.tasks.classify.features.examples import Examples
from syntagma.tasks.classify.features.ngrams import (
    MAX_CHAR_NGRAM,
    MAX_WORD_NGRAM,
    Ngrams,
    is_character_ngram,
)
from syntagma.tasks.classify.linear.model import Linear, Weighting, linear_algorithm
from syntagma.tasks.classify.linear.supervised import Learner, SupervisedParams, Supervision
from syntagma.text.plain_models import reading_plainly

DEFAULT_C = 8.0

# In characters. Rare n-grams help a small corpus, and only cost time and memory in a large one.
_KEEPS_SINGLETONS_UP_TO = 1_000_000
_USES_CHARACTERS_UP_TO = 10_000_000

_CHARACTER_SCALE = 0.3  # a word has many character n-grams, which would otherwise drown it
_PRIOR_TEXTS = 2
_LEAST_CONTRAST = 0.3


class LogisticParams(SupervisedParams):
    penalty: Literal["l2", "l1"] = Field("l2", description="`l1` drives most weights to zero.")
    c: float = Field(
        DEFAULT_C, ge=1e-4, le=1e4, description="The weight of the data against the penalty."
    )
    word_ngrams: int = Field(
        2, ge=0, le=MAX_WORD_NGRAM, description="The longest word n-gram; 0 for none."
    )
    char_ngrams: int | None = Field(
        None,
        ge=0,
        le=MAX_CHAR_NGRAM,
        description="The longest character n-gram; 0 for none. "
        "By default 5, or 0 above 10 million characters of training text.",
    )
    encoder: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        None, description="An encoder whose vectors are further features, such as `en-encoder`."
    )
    min_count: int | None = Field(
        None,
        ge=1,
        le=10**6,
        description="Drop n-grams that occur less often. "
        "By default 1, or 2 above a million characters of training text.",
    )
    class_weight: Literal["none", "balanced"] = Field(
        "none", description="`balanced` makes rare labels count as much as common ones."
    )

    @model_validator(mode="after")
    def _has_features(self) -> Self:
        if self.word_ngrams == 0 and self.char_ngrams == 0 and self.encoder is None:
            raise ValueError("give at least one of `word_ngrams`, `char_ngrams` and `encoder`")
        return self

    def features(self, texts: Sequence[str]) -> tuple[Ngrams, int]:
        """The n-grams and the least count, with the defaults that suit this much text."""
        size = sum(map(len, texts))
        characters = self.char_ngrams
        if characters is None:
            characters = 5 if size <= _USES_CHARACTERS_UP_TO or not self.word_ngrams else 0
        ngrams = Ngrams(
            words=self.word_ngrams,
            characters=characters,
            punctuation=True,
            negators=self.negators if self.negation else (),
            openings=True,
        )
        return ngrams, self.min_count or (1 if size <= _KEEPS_SINGLETONS_UP_TO else 2)


@dataclass(frozen=True)
class _LogisticRegression(Learner):
    params: LogisticParams
    is_calibrated = True

    def fit(self, examples: Examples, keys: Array, multi_label: bool, progress: Progress) -> Linear:
        weighting = Weighting("log", _feature_scales(examples, keys))
        features = weighting(examples.counts)
        if examples.vectors is not None:
            features = stack([features, examples.vectors], side_by_side=True)
        solve = solve_l2 if self.params.penalty == "l2" else solve_l1
        weights, bias = solve(
            features,
            examples.targets,
            self.params.c * self.row_weights(examples.targets),
            multi_label=multi_label,
            seed=self.params.seed,
            progress=progress,
        )
        return Linear(weighting, weights, bias)

    def row_weights(self, targets: Array) -> Floats:
        if self.params.class_weight == "none":
            return super().row_weights(targets)
        rarest = np.full(len(targets), float(len(targets)))
        for wanted in targets.T:
            rarest[wanted] = np.minimum(rarest[wanted], wanted.sum())
        weights: Floats = (1 / rarest) / (1 / rarest).mean()
        return weights


def _feature_scales(examples: Examples, keys: Array) -> Floats:
    """Scale up the features that are rare, and those that lean towards some label.

    The leaning is the naive Bayes log-count ratio of Wang and Manning (2012), taken for each
    label against the rest, as a root mean square.
    """
    present = presence(examples.counts)
    having, joint = column_sums(present), by_label(present, examples.targets)
    shares = np.clip(joint.sum(axis=0) / max(having.sum(), 1), 1e-6, 1 - 1e-6)
    squares = np.zeros(len(having))
    for inside, share in zip(joint.T, shares, strict=True):
        ratios = log_count_ratios(inside, having - inside, share, _PRIOR_TEXTS)
        squares += share / shares.sum() * ratios**2
    idf = 1 + np.log((1 + len(examples.targets)) / (1 + having))
    scales: Floats = (np.sqrt(squares) + _LEAST_CONTRAST) * np.sqrt(idf) * (having > 0)
    scales[is_character_ngram(keys)] *= _CHARACTER_SCALE
    return scales.astype(np.float32)


def train_logistic(
    training: Training, params: LogisticParams, guessed: Sequence[LabelledText] = ()
) -> Trained:
    ngrams, min_count = params.features(training.train.texts())
    return Supervision(training, _LogisticRegression(params), ngrams, min_count, guessed).train()


LOGISTIC_REGRESSION = reading_plainly(
    linear_algorithm(
        name="logistic_regression",
        summary="Calibrated logistic regression over word and character n-grams and "
        "encoder vectors.",
        params=LogisticParams,
        train=train_logistic,
    )
)
