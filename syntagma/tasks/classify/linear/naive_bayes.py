"""Multinomial, binary and Bernoulli naive Bayes (McCallum and Nigam 1998)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Progress, Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.numeric.matrices import by_label, column_sums
from syntagma.tasks.classify.features.examples import Examples
from syntagma.tasks.classify.features.ngrams import MAX_WORD_NGRAM, Ngrams
from syntagma.tasks.classify.linear.model import Linear, Weighting, linear_algorithm
from syntagma.tasks.classify.linear.supervised import Learner, SupervisedParams, Supervision
from syntagma.text.plain_models import reading_plainly


class NaiveBayesParams(SupervisedParams):
    variant: Literal["multinomial", "binary", "bernoulli"] = Field(
        "multinomial",
        description="`binary` counts a word once in a text; `bernoulli` also counts its absence.",
    )
    alpha: float = Field(1.0, ge=1e-6, le=1000, description="Added to every count.")
    word_ngrams: int = Field(1, ge=1, le=MAX_WORD_NGRAM, description="The longest word n-gram.")
    min_count: int = Field(1, ge=1, le=10**6, description="Drop n-grams that occur less often.")


@dataclass(frozen=True)
class _NaiveBayes(Learner):
    params: NaiveBayesParams

    def fit(self, examples: Examples, keys: Array, multi_label: bool, progress: Progress) -> Linear:
        progress(0, "Estimating probabilities")
        weighting = Weighting("count" if self.params.variant == "multinomial" else "presence")
        values = weighting(examples.counts)
        counts, sizes = by_label(values, examples.targets), examples.targets.sum(axis=0)
        weights, bias = self._log_joint(counts, sizes)
        if multi_label:
            rest = column_sums(values)[:, None] - counts
            rest_weights, rest_bias = self._log_joint(rest, len(examples.targets) - sizes)
            return Linear(weighting, weights - rest_weights, bias - rest_bias)
        # Centring changes no probability, and keeps the sum over a long text precise in float32.
        return Linear(weighting, weights - weights.mean(axis=1, keepdims=True), bias)

    def _log_joint(self, counts: Floats, sizes: Array) -> tuple[Floats, Floats]:
        """Weights and bias such that log P(text, label) is linear in the text's counts."""
        smoothed = np.maximum(counts, 0) + self.params.alpha
        prior = np.log(np.maximum(sizes, 0.5))
        if self.params.variant != "bernoulli":
            return np.log(smoothed / smoothed.sum(axis=0)), prior
        present = smoothed / (sizes + 2 * self.params.alpha)
        absent = np.log1p(-present)
        return np.log(present) - absent, prior + absent.sum(axis=0)


def _train(training: Training, params: NaiveBayesParams) -> Trained:
    ngrams = Ngrams(words=params.word_ngrams, negators=params.negators if params.negation else ())
    return Supervision(training, _NaiveBayes(params), ngrams, params.min_count).train()


NAIVE_BAYES = reading_plainly(
    linear_algorithm(
        name="naive_bayes",
        summary="Naive Bayes over word n-grams: multinomial, binary or Bernoulli.",
        params=NaiveBayesParams,
        train=_train,
    )
)
