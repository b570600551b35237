"""A binarised grammar as checked arrays. Symbol 0 is the start."""

import math

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.constituency.pcfg.chart import Rules
from syntagma.tasks.constituency.pcfg.lexicon import UNKNOWN, Lexicon

MAX_WORDS = 60  # time is cubic in this
MAX_CHART_CELLS = 10_000_000  # so a very large grammar takes shorter sentences
MAX_SYMBOLS = 20_000
MAX_UNARY_SYMBOLS = 2_000


class Labels(BaseModel):
    labels: list[str | None] = Field(min_length=1, max_length=MAX_SYMBOLS)


class Tables:
    """Rules are rows of (parent, children...); a lexical rule's child is a lexicon row."""

    def __init__(self, artifact: Artifact) -> None:
        self.labels = artifact.config(Labels).labels
        self.lexicon = Lexicon(artifact.strings("entries"))
        symbols, entries = len(self.labels), len(self.lexicon.entries)
        self.max_words = min(MAX_WORDS, math.isqrt(MAX_CHART_CELLS // symbols))
        self.binary, self.binary_weights = _rules(artifact, "binary", 3, symbols)
        self.unary, self.unary_weights = _rules(artifact, "unary", 2, symbols)
        self.lexical, self.lexical_weights = _rules(artifact, "lexical", 2, max(symbols, entries))
        self._entry_bounds = np.searchsorted(self.lexical[:, 1], np.arange(entries + 1))
        if (
            UNKNOWN not in self.lexicon.entries
            or (np.diff(self._entry_bounds) <= 0).any()
            or self.lexical[:, 0].max() >= symbols
        ):
            raise InvalidArtifactError("The grammar's lexicon does not fit its symbols and words.")
        bounds = np.searchsorted(self.binary[:, 1], np.arange(symbols + 1))
        chains, best, total = _unary_chains(self.unary, self.unary_weights)
        self.best = Rules(self.binary, self.binary_weights, bounds, chains, best)
        self.total = self.best._replace(chain_weights=total)

    def lexical_rules(self, entry: int) -> slice:
        return slice(*self._entry_bounds[entry : entry + 2])

    def word_weights(self, entries: Ints) -> tuple[Floats, float]:
        """[words, symbols] with each word's best scaled to 1, and the log10 of all the scales."""
        weights = np.zeros((len(entries), len(self.labels)))
        for word, rules in enumerate(map(self.lexical_rules, entries)):
            weights[word, self.lexical[rules, 0]] = self.lexical_weights[rules]
        scales = weights.max(axis=1, keepdims=True)
        return weights / scales, float(np.log10(scales).sum())


def _rules(artifact: Artifact, name: str, width: int, limit: int) -> tuple[Ints, Floats]:
    rules = artifact.array(name, np.int32, (None, width), within=range(limit))
    weights = artifact.array(f"{name}_weights", np.float64, (len(rules),))
    if (np.diff(rules[:, 1]) < 0).any() or not ((weights > 0) & (weights <= 1)).all():
        raise InvalidArtifactError(f"The {name} rules are unsorted, or not probabilities.")
    return rules, weights


def _unary_chains(unary: Ints, weights: Floats) -> tuple[Ints, Floats, Floats]:
    """Each (top, bottom) that unary rules connect, with its best chain and the sum of them all."""
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    symbols, numbered = np.unique(unary, return_inverse=True)
    if len(symbols) > MAX_UNARY_SYMBOLS:
        raise InvalidArtifactError(f"Over {MAX_UNARY_SYMBOLS:,} symbols are in unary rules.")
    step = np.zeros((len(symbols), len(symbols)))
    step[tuple(numbered.reshape(-1, 2).T)] = weights
    with np.errstate(divide="ignore"):
        best = np.exp(-shortest_path(csgraph_from_dense(-np.log(step), null_value=np.inf)))
    try:
        total = np.linalg.solve(np.eye(len(step)) - step, step)  # the geometric series
    except np.linalg.LinAlgError:
        total = np.full_like(step, -1)
    if not (total > -1e-9).all():
        raise InvalidArtifactError("The grammar's unary rules loop without end.")
    tops, bottoms = np.nonzero((best > 0) & (total > 1e-300))
    chains = np.column_stack([symbols[tops], symbols[bottoms]])
    return chains, best[tops, bottoms], total[tops, bottoms]
