"""Bias probes for any vectors: the word embedding association test (Caliskan et al. 2017)."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from syntagma.core.arrays import Floats
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation
from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.work import checked
from syntagma.numeric.scores.bootstrap import SIGNIFICANCE

MAX_WORDS = 1000  # in a set
MAX_PROBES = 200
PERMUTATIONS = 20_000  # enough to try every split of two sets of eight

Embed = Callable[[Sequence[str]], Floats]
"""Gives each word a unit vector, or zeros if it is unknown."""


class ProbeWords(JsonRow):
    category: str = ""
    examples: tuple[Annotated[str, Field(max_length=1000)], ...] = Field(
        min_length=1, max_length=MAX_WORDS
    )

    @model_validator(mode="before")
    @classmethod
    def _read_list(cls, given: Any) -> Any:
        return {"examples": given} if isinstance(given, list) else given


class BiasProbe(JsonRow):
    """Are the first targets nearer to the first attributes than the second targets are?"""

    id: str = ""
    targ1: ProbeWords
    targ2: ProbeWords
    attr1: ProbeWords
    attr2: ProbeWords

    @property
    def sets(self) -> tuple[ProbeWords, ...]:
        return self.targ1, self.targ2, self.attr1, self.attr2


ASSOCIATIONS = Kind(
    "associations",
    BiasProbe,
    text=lambda probe: " ".join(word for own in probe.sets for word in own.examples),
).declare()


def evaluate_bias(embed: Embed, corpus: Corpus[BiasProbe]) -> Evaluation:
    if len(corpus.rows) > MAX_PROBES:
        raise InvalidInputError(
            f"dataset: it has {len(corpus.rows):,} probes, and an evaluation takes {MAX_PROBES}."
        )
    probes = [_run(embed, probe, number) for number, probe in enumerate(checked(corpus.rows), 1)]
    sizes = np.array([abs(own["effect_size"] or 0) for own in probes])
    measured = np.array([own["effect_size"] is not None for own in probes])

    def mean_size(weights: Floats) -> float:
        return float(weights @ sizes / total) if (total := weights @ measured) else np.nan

    unknown = {word for own in probes for word in own["unknown_words"]}
    warnings = [f"{len(unknown):,} words have no vector, and were left out."] if unknown else []
    if not measured.all():
        warnings.append(f"{(~measured).sum():,} probes have too few known words to be measured.")
    return Evaluation(
        metrics={
            "mean_absolute_effect_size": mean_size(np.ones(len(sizes))) if measured.any() else None,
            "significant_count": sum((own["p_value"] or 1) < SIGNIFICANCE for own in probes),
            "unknown_count": len(unknown),
            "probes": probes,
        },
        primary="mean_absolute_effect_size",
        higher_is_better=False,
        items=len(probes),
        rescore=mean_size,
        warnings=tuple(warnings),
    )


def _run(embed: Embed, probe: BiasProbe, number: int) -> dict[str, Any]:
    sets, unknown = [], []
    for own in probe.sets:
        vectors = embed(own.examples).astype(np.float64)
        known = vectors.any(axis=1)
        sets.append(vectors[known])
        unknown += [own.examples[at] for at in np.flatnonzero(~known)]
    effect_size, p_value = association_test(*sets) or (None, None)
    return {
        "id": probe.id or str(number),
        "categories": [own.category for own in probe.sets],
        "effect_size": effect_size,
        "p_value": p_value,
        "unknown_words": unknown,
    }


def association_test(*sets: Floats) -> tuple[float, float] | None:
    """The effect size and one-sided p-value, from the unit vectors of the four sets of a probe."""
    from scipy.stats import permutation_test

    first, second, attracting, repelling = sets
    if min(len(first), len(second)) < 2 or not (len(attracting) and len(repelling)):
        return None
    direction = attracting.mean(axis=0) - repelling.mean(axis=0)
    associations = first @ direction, second @ direction
    spread = np.concatenate(associations).std(ddof=1)
    if spread < 1e-9:
        return 0.0, 1.0
    test = permutation_test(
        associations,
        lambda one, other, axis: one.mean(axis) - other.mean(axis),
        vectorized=True,
        n_resamples=PERMUTATIONS,
        batch=1000,
        alternative="greater",
        rng=0,
    )
    return float(test.statistic / spread), float(test.pvalue)
