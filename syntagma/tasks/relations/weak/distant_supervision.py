"""Learns from every sentence that mentions a pair of a table (Mintz et al. 2009)."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    Task,
    Trained,
    Training,
    stage,
)
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import ANY_TEXT, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.core.known_pairs import KNOWN_PAIRS, KnownPair
from syntagma.numeric.probability import probabilities
from syntagma.numeric.solvers import solve_l2
from syntagma.tasks.relations.evaluation import RELATION_EVALUATOR
from syntagma.tasks.relations.extractor import Mention
from syntagma.tasks.relations.weak.contexts import Context
from syntagma.tasks.relations.weak.model import ContextModel, WeakConfig, WeakParams
from syntagma.tasks.relations.weak.occurrences import (
    Key,
    arguments_of,
    coverage_warnings,
    keys_by_type,
    occurrences,
)

_MOST_UNRELATED = 200_000  # pairs whose features are held at once


class DistantSupervisionParams(WeakParams):
    pairs: Annotated[str, DatasetRef((KNOWN_PAIRS, DatasetKind.PAIRS))] = Field(
        description="The table of pairs that are known to be related."
    )
    negatives: int = Field(
        4, ge=1, le=100, description="Unrelated pairs to learn from, for each related one."
    )
    cost: float = Field(
        30, gt=0, le=1e4, description="The inverse of the penalty on large weights."
    )
    threshold: float = Field(0.2, gt=0, le=1, description="The least score of a fact.")


class DistantModel(ContextModel):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        self._bias = artifact.bounded("bias", np.float32, (len(self.types),))

    def scores(self, context: Context, subject: Mention, object_: Mention) -> Floats:
        features = context.features(subject, object_)
        weights = self.weights_of(features)
        if not len(weights):  # no pair with these labels was ever seen
            return np.zeros_like(self._bias)
        logits = weights.sum(axis=0) / len(set(features)) ** 0.5 + self._bias
        scores: Floats = probabilities(logits[None], multi_label=True)[0]
        return scores


def _known_pairs(rows: Sequence[KnownPair | Pair]) -> list[KnownPair]:
    return [
        row if isinstance(row, KnownPair) else KnownPair(row.a, row.b)
        for row in rows
        if isinstance(row, KnownPair) or row.score > 0
    ]


def _draw(key: Key, seed: int) -> int:
    """A random number that is the same wherever the pair occurs."""
    return zlib.crc32("\n".join(key).encode(errors="replace"), seed)


def _train(training: Training, params: DistantSupervisionParams) -> Trained:
    from scipy.sparse import csr_matrix

    pairs = _known_pairs(training.datasets["pairs"].rows)
    known, arguments = keys_by_type(pairs, params.type), arguments_of(pairs)
    every = set().union(*known.values())
    related: dict[Key, set[str]] = defaultdict(set)
    unrelated: dict[Key, set[str]] = defaultdict(set)
    limit = 2**32
    for key, context, subject, object_ in occurrences(training, arguments):
        if key in every or _draw(key, params.seed) < limit:
            (related if key in every else unrelated)[key].update(context.features(subject, object_))
        if len(unrelated) > _MOST_UNRELATED:
            limit //= 2
            for dropped in [own for own in unrelated if _draw(own, params.seed) >= limit]:
                del unrelated[dropped]
    warnings = coverage_warnings("pairs", known, set(related))
    if not unrelated:
        raise InvalidInputError("dataset: it has no unrelated pair of names. Give more text.")

    drawn = sorted(unrelated, key=lambda own: _draw(own, params.seed))
    examples = related | {key: unrelated[key] for key in drawn[: params.negatives * len(related)]}
    counts = Counter(feature for own in examples.values() for feature in own)
    columns = {name: n for n, name in enumerate(sorted(f for f in counts if counts[f] > 1))}
    rows = [sorted(columns[f] for f in own if f in columns) for own in examples.values()]
    sizes = [len(row) for row in rows]
    values = np.repeat([len(own) ** -0.5 for own in examples.values()], sizes).astype(np.float32)
    indices = np.array([column for row in rows for column in row], np.int32)
    matrix = csr_matrix((values, indices, np.cumsum([0, *sizes])), (len(rows), len(columns)))
    weights, bias = solve_l2(
        matrix,
        np.array([[key in own for own in known.values()] for key in examples]),
        np.full(len(rows), params.cost),
        multi_label=True,
        seed=params.seed,
        progress=stage(training.progress, 0.9, 1),
    )
    config = WeakConfig(types=list(known), arguments=arguments, threshold=params.threshold)
    arrays = {"contexts": pack_strings(columns), "weights": weights, "bias": bias}
    metrics = {
        "related_pairs": len(related),
        "unrelated_pairs": len(examples) - len(related),
        "features": len(columns),
    }
    return Trained(Artifact(config, arrays), metrics, tuple(warnings))


DISTANT_SUPERVISION = Algorithm(
    task=Task.RELATION_EXTRACTOR,
    name="distant_supervision",
    summary="Learns relations from a table of known pairs and plain text that mentions them.",
    params=DistantSupervisionParams,
    train=_train,
    trains_on=ANY_TEXT,
    load=DistantModel,
    evaluator=RELATION_EVALUATOR,
)
