"""A yes-or-no decision at each row: the rules' vote, corrected by a small network.

Each feature adds a learned vector to one hidden layer, half of whose rectified units speak for
and half against. The network learns only where the rules are wrong, so with little data they hold.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Array, Floats, Ints, kernel, vector_kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.key_table import KeyTable, find_row
from syntagma.tasks.tokenization.ud.columns import Column
from syntagma.tasks.tokenization.ud.keys import finish, mix, read_key_table

# Votes. Only the two in the middle are put to the network.
NEVER, UNLIKELY, LIKELY, ALWAYS = -2, -1, 1, 2

_VOTE_LOGIT = 3.0
_TERM = re.compile(r"([a-z_0-9]+)\[(-?\d)\]")
_RATE = 0.02
_FEATURE_DROPOUT = 0.3
_UNIT_DROPOUT = 0.2
_NEGLIGIBLE = 0.02


class _Config(BaseModel):
    templates: list[Annotated[str, Field(max_length=200)]] = Field(min_length=1, max_length=200)
    scale: float = Field(gt=1e-6, lt=1e6)


class Decider:
    def __init__(self, artifact: Artifact) -> None:
        config = artifact.config(_Config)
        self._terms = _parse(config.templates)
        self._table = read_key_table(artifact)
        self._bias = artifact.array("bias", np.int32, (None,))
        shape = (self._table.rows, len(self._bias))
        self._vectors = artifact.array("vectors", np.int8, shape)
        self._vote_score = _VOTE_LOGIT / config.scale

    def decide(self, rows: Ints) -> Array:
        """Return one boolean for each of `rows`, which hold their votes, and note it there."""
        return _decide(rows, self._terms, self._table, self._vectors, self._bias, self._vote_score)


@dataclass(frozen=True)
class Examples:
    rows: Ints  # [units, COLUMNS]
    answers: Array  # [units], boolean
    usable: Array | bool = True  # [units], False where the answer is not known


def train_decider(
    examples: Sequence[Examples], templates: Sequence[str], *, width: int, epochs: int, seed: int
) -> Artifact:
    """A template such as "word[-1] shape[0]" joins columns of rows near the one being decided."""
    terms = _parse(templates)
    keys, votes, answers = map(
        np.concatenate, zip(*(_doubtful(part, terms) for part in examples), strict=True)
    )
    distinct, indexes, counts = np.unique(keys, return_inverse=True, return_counts=True)
    features = np.where(counts[indexes] > 1, indexes, -1).astype(np.int32).reshape(keys.shape)

    random = np.random.default_rng(seed)
    # Opposed units start alike and cancel, so an untrained network leaves the votes as they are.
    bias = random.uniform(-0.1, 0.3, width // 2).repeat(2).astype(np.float32)
    vectors = np.zeros((len(distinct), width), np.float32)
    priors = (votes * _VOTE_LOGIT).astype(np.float32)
    for epoch in range(epochs):
        order = random.permutation(len(features))
        kept = random.random(features.shape, np.float32) >= _FEATURE_DROPOUT
        awake = random.random((len(features), width), np.float32) >= _UNIT_DROPOUT
        rate = _RATE * (1 - epoch / epochs)
        shown = np.where(kept, features[order], -1)
        _descend(shown, awake, priors[order], answers[order], bias, vectors, rate)

    vectors *= 1 - _FEATURE_DROPOUT
    sizes = np.abs(vectors).max(axis=1, initial=0)
    step = max(float(sizes.max(initial=0)), 1.0) / 127
    useful = sizes > _NEGLIGIBLE
    arrays = {
        "keys": distinct[useful],
        "vectors": np.rint(vectors[useful] / step).astype(np.int8),
        "bias": np.rint(bias / step).astype(np.int32),
    }
    return Artifact(_Config(templates=list(templates), scale=step * (1 - _UNIT_DROPOUT)), arrays)


def _doubtful(examples: Examples, terms: Ints) -> tuple[Ints, Ints, Array]:
    examples.rows[:, Column.DECISION] = examples.answers
    votes = examples.rows[:, Column.VOTE]
    chosen = np.flatnonzero((np.abs(votes) == LIKELY) & examples.usable)
    return _all_keys(examples.rows, chosen, terms), votes[chosen], examples.answers[chosen]


def _parse(templates: Sequence[str]) -> Ints:
    """Return [terms, 3]: a column, a row offset, and 1 for the last term of its template."""
    terms = []
    for template in templates:
        parts = template.split(" ")
        for number, part in enumerate(parts, 1):
            term = _TERM.fullmatch(part)
            if term is None or term[1].upper() not in Column.__members__:
                raise InvalidArtifactError(f"The feature template {template!r} is not valid.")
            terms.append((Column[term[1].upper()], int(term[2]), number == len(parts)))
    return np.array(terms, np.int32)


@kernel
def _fill_keys(rows: Ints, row: int, terms: Ints, keys: Ints) -> None:
    # Other paragraphs stay hidden, and with them the other texts of the batch.
    paragraph = rows[row, Column.PARAGRAPH.value]
    template = state = 0
    for term in range(len(terms)):
        other = row + terms[term, 1]
        is_seen = 0 <= other < len(rows) and rows[other, Column.PARAGRAPH.value] == paragraph
        state = mix(state, rows[other, terms[term, 0]] if is_seen else -2)
        if terms[term, 2]:
            keys[template] = finish(state)
            template += 1
            state = mix(template, 0)


@kernel
def _all_keys(rows: Ints, chosen: Ints, terms: Ints) -> Ints:
    keys = np.empty((len(chosen), terms[:, 2].sum()), np.int32)
    for number, row in enumerate(chosen):
        _fill_keys(rows, row, terms, keys[number])
    return keys


@kernel
def _decide(
    rows: Ints, terms: Ints, table: KeyTable, vectors: Ints, bias: Ints, vote_score: float
) -> Array:
    answers = np.empty(len(rows), np.bool_)
    keys = np.empty(terms[:, 2].sum(), np.int32)
    features = np.empty(len(keys), np.int32)
    hidden = np.empty(len(bias), np.int32)
    for row in range(len(rows)):
        vote = rows[row, Column.VOTE.value]
        score = vote * vote_score
        if abs(vote) == LIKELY:
            _fill_keys(rows, row, terms, keys)
            known = 0
            for key in keys:  # no branch here: whether a feature is known is hard to predict
                features[known] = find_row(table, key)
                known += features[known] >= 0
            for unit in range(len(hidden)):
                hidden[unit] = bias[unit]
            for feature in features[:known]:
                for unit in range(len(hidden)):
                    hidden[unit] += vectors[feature, unit]
            for unit in range(len(hidden)):
                score += max(hidden[unit], 0) * (1 - unit % 2 * 2)
        rows[row, Column.DECISION.value] = answers[row] = score > 0
    return answers


@vector_kernel
def _descend(
    features: Ints,
    awake: Array,
    priors: Floats,
    answers: Array,
    bias: Floats,
    vectors: Floats,
    rate: float,
) -> None:
    """One pass of stochastic gradient descent on the logistic loss."""
    width = len(bias)
    hidden, slope = np.empty(width, np.float32), np.empty(width, np.float32)
    for example in range(len(features)):
        for unit in range(width):
            hidden[unit] = bias[unit]
        for feature in features[example]:
            for unit in range(width if feature >= 0 else 0):
                hidden[unit] += vectors[feature, unit]
        logit = priors[example]
        for unit in range(width):
            slope[unit] = (hidden[unit] > 0 and awake[example, unit]) * (1 - unit % 2 * 2)
            logit += hidden[unit] * slope[unit]
        step = np.float32(rate * (answers[example] - 1 / (1 + np.exp(-logit))))
        for feature in features[example]:
            for unit in range(width if feature >= 0 else 0):
                vectors[feature, unit] += step * slope[unit]
