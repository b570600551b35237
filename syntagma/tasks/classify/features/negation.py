"""The scope of negation: from a negator to the next punctuation (Das and Chen 2001)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from syntagma.core.arrays import Array, Ints
from syntagma.text.tokens import STOP, Tokens, tokenize

CONTRACTION = "n't"
NEGATORS = (CONTRACTION, "not", "no", "never")


def _refuse_phrase(word: str) -> str:
    if len(tokenize([word])) != 1:
        raise ValueError("must be exactly one word")
    return word


Negators = Annotated[
    tuple[Annotated[str, Field(max_length=50), AfterValidator(_refuse_phrase)], ...],
    Field(max_length=200, description="The words that negate. `n't` is any word that ends so."),
]


def find_negators(tokens: Tokens, negators: Sequence[str]) -> Array:
    """Whether each token is a negator."""
    found = np.isin(tokens.keys, _keys(tuple(negators)))
    if CONTRACTION in negators:
        long_enough = np.flatnonzero(tokens.ends - tokens.starts >= len(CONTRACTION))
        endings = tokens.points[tokens.ends[long_enough, None] + np.arange(-len(CONTRACTION), 0)]
        found[long_enough] |= (endings == [ord(letter) for letter in CONTRACTION]).all(axis=1)
    return found


def negation_distance(tokens: Tokens, is_negator: Array) -> Ints:
    """How many tokens back the negator of each token's clause is; 0 where there is none."""
    positions = np.arange(len(tokens))
    opens_clause = (tokens.kinds == STOP) | (np.diff(tokens.rows, prepend=-1) != 0)
    clause_start = np.maximum.accumulate(np.where(opens_clause, positions, 0))
    latest = np.maximum.accumulate(np.where(is_negator, positions, -1))
    before = np.concatenate(([-1], latest))[:-1]
    return np.where(before >= clause_start, positions - before, 0)


@lru_cache(maxsize=64)
def _keys(words: tuple[str, ...]) -> Array:
    return tokenize(words).keys
