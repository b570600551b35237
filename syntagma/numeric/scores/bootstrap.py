"""Whether one model really beats another: the paired bootstrap (Efron and Tibshirani 1993)."""

import math
from dataclasses import dataclass

import numpy as np

from syntagma.core.algorithm import Progress, ignore_progress
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Interval:
    low: float
    high: float


@dataclass(frozen=True)
class Comparison:
    metric: str
    higher_is_better: bool
    difference: float  # the model's score less the baseline's
    interval: Interval  # holds 95% of the resampled differences
    p_value: float  # one-sided: how often the model failed to come out ahead
    significantly_better: bool


def paired_bootstrap(
    model: Evaluation,
    baseline: Evaluation,
    *,
    samples: int = 2000,
    seed: int = 0,
    progress: Progress = ignore_progress,
) -> Comparison:
    """Score both models on the same resamplings of the items."""
    if (model.primary, model.items) != (baseline.primary, baseline.items):
        raise InvalidInputError(
            f"baseline: the models are not scored alike ({model.primary} over {model.items} items "
            f"against {baseline.primary} over {baseline.items}). Evaluate each by itself.",
            code="not_comparable",
        )
    everything = np.ones(model.items)
    difference = float(model.rescore(everything) - baseline.rescore(everything))
    if not math.isfinite(difference):
        raise InvalidInputError(
            f"baseline: one model's {model.primary} is infinite or undefined on this dataset, so "
            "there is no difference to test. Evaluate each by itself.",
            code="not_comparable",
        )

    random = np.random.default_rng(seed)
    differences = np.empty(samples)
    for sample in range(samples):
        drawn = random.integers(model.items, size=model.items)
        weights = np.bincount(drawn, minlength=model.items).astype(np.float64)
        differences[sample] = model.rescore(weights) - baseline.rescore(weights)
        progress(sample / samples, "resampling")
    differences[~np.isfinite(differences)] = 0  # a resampling with nothing to score is a draw

    gains = differences if model.higher_is_better else -differences
    # One item resamples only to itself, which proves nothing.
    losses = np.count_nonzero(gains <= 0) if model.items > 1 else samples
    p_value = float((losses + 1) / (samples + 1))
    low, high = np.quantile(differences, [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2]).tolist()
    return Comparison(
        metric=model.primary,
        higher_is_better=model.higher_is_better,
        difference=difference,
        interval=Interval(low, high),
        p_value=p_value,
        significantly_better=p_value < SIGNIFICANCE,
    )
