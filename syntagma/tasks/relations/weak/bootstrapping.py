"""Grows patterns and pairs from each other, given a few seeds (Agichtein and Gravano 2000)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from pydantic import Field, model_validator

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import ANY_TEXT
from syntagma.core.errors import InvalidInputError
from syntagma.core.known_pairs import KnownPair
from syntagma.core.validation import Request
from syntagma.tasks.relations.evaluation import RELATION_EVALUATOR
from syntagma.tasks.relations.extractor import Mention
from syntagma.tasks.relations.rows import Name
from syntagma.tasks.relations.weak.contexts import Context
from syntagma.tasks.relations.weak.model import ContextModel, WeakConfig, WeakParams
from syntagma.tasks.relations.weak.occurrences import (
    Key,
    arguments_of,
    coverage_warnings,
    keys_by_type,
    occurrences,
)

_SHOWN_PATTERNS = 10


class RelationSeed(Request):
    """A pair that is known to be related. A list of the two names will also do."""

    subject: Name
    object: Name
    type: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _read_list(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) == 2:
            return {"subject": given[0], "object": given[1]}
        return given


class BootstrappingParams(WeakParams):
    seeds: list[RelationSeed] = Field(
        min_length=1, max_length=10_000, description="Pairs that occur together in the text."
    )
    rounds: int = Field(4, ge=1, le=50, description="How often new pairs are accepted.")
    pairs_per_round: int = Field(20, ge=1, description="The most pairs that a type gains a round.")
    accept: float = Field(
        0.7, gt=0, le=1, description="The least score of a new pair. A high one limits drift."
    )
    threshold: float = Field(0.1, gt=0, le=1, description="The least score of a fact.")


def pattern_score(hits: int, finds: int) -> float:
    """Of Riloff and Jones (1999): a pattern should find many pairs, and mostly known ones."""
    return hits / finds * math.log2(finds)


def combined(confidences: Iterable[float]) -> float:
    """The chance that at least one of the patterns is right."""
    return 1 - math.prod(1 - confidence for confidence in confidences)


class PatternModel(ContextModel):
    def scores(self, context: Context, subject: Mention, object_: Mention) -> Floats:
        confidences = self.weights_of(context.patterns(subject, object_)).clip(0, 1)
        scores: Floats = 1 - (1 - confidences).prod(axis=0)
        return scores


def bootstrap(
    finds: Mapping[str, set[Key]], seeds: set[Key], params: BootstrappingParams
) -> tuple[dict[str, float], set[Key]]:
    """From the pairs that each pattern finds: the patterns' confidences, and the accepted pairs."""
    sponsors = dict.fromkeys(seeds, "")  # for each known pair, the pattern that got it accepted
    for _ in range(params.rounds):
        evidence: dict[Key, dict[str, float]] = defaultdict(dict)
        for pattern, confidence in _confidences(finds, sponsors).items():
            for key in finds[pattern].difference(sponsors):
                evidence[key][pattern] = confidence
        ranked = sorted((-combined(own.values()), key) for key, own in evidence.items())
        accepted = [key for loss, key in ranked[: params.pairs_per_round] if -loss >= params.accept]
        if not accepted:
            break
        sponsors |= {key: max(evidence[key], key=evidence[key].__getitem__) for key in accepted}
    return _confidences(finds, sponsors), set(sponsors)


def _confidences(finds: Mapping[str, set[Key]], sponsors: Mapping[Key, str]) -> dict[str, float]:
    """A pattern's own pairs are no hits for it, or the first good one would dwarf the rest."""
    scores = {
        pattern: pattern_score(hits, len(keys))
        for pattern, keys in finds.items()
        if (hits := sum(sponsors.get(key, pattern) != pattern for key in keys))
    }
    best = max(scores.values(), default=0)
    return {pattern: score / best for pattern, score in scores.items() if score}


def _train(training: Training, params: BootstrappingParams) -> Trained:
    pairs = [KnownPair(seed.subject, seed.object, seed.type) for seed in params.seeds]
    seeds, arguments = keys_by_type(pairs, params.type), arguments_of(pairs)
    finds, seen = defaultdict(set), set()
    for key, context, subject, object_ in occurrences(training, arguments):
        seen.add(key)
        for pattern in context.patterns(subject, object_):
            finds[pattern].add(key)
    warnings = coverage_warnings("seeds", seeds, seen)

    repeated = {pattern: keys for pattern, keys in finds.items() if len(keys) > 1}
    grown = {name: bootstrap(repeated, own, params) for name, own in seeds.items()}
    patterns = sorted({pattern for confidences, _ in grown.values() for pattern in confidences})
    if not patterns:
        raise InvalidInputError(
            "seeds: no wording that joins a seed pair also joins another pair. "
            "Give more seeds or more text."
        )
    warnings += [f"No pattern was found for {name}." for name in grown if not grown[name][0]]
    weights = [[own.get(pattern, 0) for own, _ in grown.values()] for pattern in patterns]
    config = WeakConfig(types=list(seeds), arguments=arguments, threshold=params.threshold)
    arrays = {"contexts": pack_strings(patterns), "weights": np.array(weights, np.float32)}
    metrics = {
        "patterns": len(patterns),
        "new_pairs": {name: len(known - seeds[name]) for name, (_, known) in grown.items()},
        "best_patterns": {
            name: sorted(own, key=own.__getitem__, reverse=True)[:_SHOWN_PATTERNS]
            for name, (own, _) in grown.items()
        },
    }
    return Trained(Artifact(config, arrays), metrics, tuple(warnings))


BOOTSTRAPPING = Algorithm(
    task=Task.RELATION_EXTRACTOR,
    name="bootstrapping",
    summary="Learns patterns for a relation from a few seed pairs and plain text.",
    params=BootstrappingParams,
    train=_train,
    trains_on=ANY_TEXT,
    load=PatternModel,
    evaluator=RELATION_EVALUATOR,
)
