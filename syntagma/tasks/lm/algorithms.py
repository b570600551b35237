"""This package's rows of the catalog."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Params, Task, Trained, Training
from syntagma.core.corpus import ANY_TEXT
from syntagma.tasks.lm import pruning, smoothing
from syntagma.tasks.lm.arpa import read_arpa, write_arpa
from syntagma.tasks.lm.evaluation import PERPLEXITY_EVALUATOR
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.interpolation import fit_weights
from syntagma.tasks.lm.mixture import mix, mixed_shares
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.lm.params import (
    AddKParams,
    DiscountParams,
    InterpolationParams,
    KatzParams,
    KneserNeyParams,
    NgramParams,
    StupidBackoffParams,
)
from syntagma.tasks.lm.training import Trainer
from syntagma.tasks.lm.vocabulary import START

_P = TypeVar("_P", bound=NgramParams)

_HOLD_OUT_EVERY = 10


def _train_mle(training: Training, params: NgramParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    return trainer.finish(levels, smoothing.maximum_likelihood(levels, trainer.fit))


def _train_add_k(training: Training, params: AddKParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    return trainer.finish(levels, smoothing.add_k(levels, trainer.fit, params.k))


def _train_interpolation(training: Training, params: InterpolationParams) -> Trained:
    trainer = Trainer(training, params)
    weights = params.weights or _fitted_weights(trainer, training, params.order)
    trainer.fit.metrics["weights"] = weights
    levels = trainer.count()
    return trainer.finish(levels, smoothing.jelinek_mercer(levels, trainer.fit, weights))


def _fitted_weights(trainer: Trainer, training: Training, order: int) -> list[float]:
    tokens, uniform = trainer.tokens, trainer.fit.uniform
    if training.dev is not None:
        held_out = trainer.vocabulary.encode(trainer.lines(training.dev))
        return fit_weights(tokens, held_out, uniform, order)
    if len(trainer.sentence_starts) < _HOLD_OUT_EVERY:
        trainer.fit.warnings.append(
            "There are too few sentences to hold any out, so every weight is 0.5. "
            "Give `dev_dataset` or `weights`."
        )
        return [0.5] * order
    is_held_out = np.cumsum(tokens == START) % _HOLD_OUT_EVERY == 0
    return fit_weights(tokens[~is_held_out], tokens[is_held_out], uniform, order)


def _train_katz(training: Training, params: KatzParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    return trainer.finish(levels, smoothing.katz(levels, trainer.fit, params.max_discounted_count))


def _train_absolute_discounting(training: Training, params: DiscountParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    estimates = smoothing.absolute_discounting(levels, trainer.fit, params.discount)
    return trainer.finish(levels, estimates)


def _train_interpolated_kneser_ney(training: Training, params: DiscountParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    return trainer.finish(levels, smoothing.kneser_ney(levels, trainer.fit, params.discount))


def train_kneser_ney(training: Training, params: KneserNeyParams) -> Trained:
    names = sorted(params.mixture)
    trainer = Trainer(training, params, [training.datasets[f"mixture.{name}"] for name in names])
    if not names:
        levels = trainer.count()
        return trainer.finish(levels, smoothing.modified_kneser_ney(levels, trainer.fit))
    whole, parts = trainer.count_parts()
    weights = [1, *(params.mixture_weights.get(name, 1) for name in names)]
    estimates = mix(whole, parts, weights, trainer.fit)
    return trainer.finish(whole, estimates, mixed_shares(parts, weights))


def _train_stupid_backoff(training: Training, params: StupidBackoffParams) -> Trained:
    trainer = Trainer(training, params)
    levels = trainer.count()
    masks = pruning.frequent(levels, params.min_counts)
    kept = pruning.keep(levels, masks)
    scores = zip(smoothing.relative_frequencies(levels, trainer.fit), masks, kept, strict=True)
    estimates = (
        smoothing.Estimate(own[mask], np.ones(level.contexts)) for own, mask, level in scores
    )
    return trainer.lay_out(kept, estimates, params.factor)


def _row(
    name: str,
    summary: str,
    params: type[_P],
    train: Callable[[Training, _P], Trained],
    *,
    fits_arpa: bool = True,
) -> Algorithm[_P, TokenPredictor]:
    return Algorithm(
        task=Task.LM,
        name=name,
        summary=summary,
        params=params,
        load=LanguageModel,
        evaluator=PERPLEXITY_EVALUATOR,
        train=train,
        trains_on=ANY_TEXT,
        exporters={"arpa": write_arpa} if fits_arpa else {},
    )


KNESER_NEY = _row(
    "kneser_ney",
    "Modified Kneser-Ney, as KenLM estimates it. The one to use.",
    KneserNeyParams,
    train_kneser_ney,
)

ARPA = Algorithm(
    task=Task.LM,
    name="arpa",
    summary="A back-off model imported from an ARPA file.",
    params=Params,
    load=LanguageModel,
    evaluator=PERPLEXITY_EVALUATOR,
    importers={"arpa": read_arpa},
    exporters={"arpa": write_arpa},
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    KNESER_NEY,
    _row(
        "interpolated_kneser_ney",
        "Kneser-Ney with one discount for each order.",
        DiscountParams,
        _train_interpolated_kneser_ney,
    ),
    _row(
        "absolute_discounting",
        "Takes a fixed amount from every count, and shares it out by the order below.",
        DiscountParams,
        _train_absolute_discounting,
    ),
    _row("katz", "Katz back-off with Good-Turing discounts.", KatzParams, _train_katz),
    _row(
        "interpolation",
        "A weighted mean of all orders, with weights fitted by EM on held-out text.",
        InterpolationParams,
        _train_interpolation,
    ),
    _row("add_k", "Adds k to every count.", AddKParams, _train_add_k),
    _row(
        "mle", "Relative frequencies: what was never seen is impossible.", NgramParams, _train_mle
    ),
    _row(
        "stupid_backoff",
        "Relative frequencies with a fixed back-off factor. Its scores are not probabilities.",
        StupidBackoffParams,
        _train_stupid_backoff,
        fits_arpa=False,
    ),
    ARPA,
)
