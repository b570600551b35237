"""The probabilities of a trigram hidden Markov model, over numbered states and symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric import trellis

MAX_CHOICES = 12  # states that may emit one symbol


@dataclass(frozen=True)
class MarkovModel:
    """State and symbol tables, each of which has the sentence's edge last."""

    transitions: Floats  # float32 [states + 1] * 3: P(third | first, second)
    emitters: Ints  # int32 [symbols + 1, choices]: the states that emit each symbol
    emissions: Floats  # float32, of that shape: P(symbol | state)

    @classmethod
    def of(cls, transitions: Floats, emitters: Ints, emissions: Floats) -> Self:
        """Add the edge's own symbol to tables [symbols, choices] that lack it."""
        first = np.eye(1, emitters.shape[1])
        return cls(
            transitions.astype(np.float32),
            np.vstack((emitters, first * (len(transitions) - 1))).astype(np.int32),
            np.vstack((emissions, first)).astype(np.float32),
        )

    @classmethod
    def load(cls, artifact: Artifact, states: int, symbols: int) -> Self:
        transitions = artifact.array("transitions", np.float32, (states + 1,) * 3)
        emitters = artifact.array("emitters", np.int32, (symbols, None), within=range(states))
        emissions = artifact.array("emissions", np.float32, emitters.shape)
        if not 1 <= emitters.shape[1] <= MAX_CHOICES:
            raise InvalidArtifactError(f"Array 'emitters' must have 1 to {MAX_CHOICES} columns.")
        if any(table.min() < 0 or table.max() > 1 for table in (transitions, emissions)):
            raise InvalidArtifactError("The model holds a probability outside 0 to 1.")
        return cls.of(transitions, emitters, emissions)

    def arrays(self) -> dict[str, Array]:
        return {
            "transitions": self.transitions,
            "emitters": self.emitters[:-1],
            "emissions": self.emissions[:-1],
        }

    def _trellis(self, symbols: Sequence[int]) -> tuple[Floats, Ints, Floats]:
        rows = np.array([-1, -1, *symbols, -1])
        return self.transitions, self.emitters[rows], self.emissions[rows]

    def best_path(self, symbols: Sequence[int]) -> tuple[Ints, float]:
        return trellis.viterbi(*self._trellis(symbols))

    def log10_likelihood(self, symbols: Sequence[int]) -> float:
        """The sum over all paths; -inf if there is none."""
        _, scales = trellis.forward(*self._trellis(symbols), 2)
        return float(np.log10(scales).sum()) if scales.all() else -np.inf

    def reestimated(
        self, sentences: Sequence[Sequence[int]], context_weights: Floats, state_weights: Floats
    ) -> "MarkovModel":
        """One round of Baum-Welch, which never lowers the likelihood of `sentences`.

        The present probabilities count as `context_weights` [states + 1, states + 1] trigrams and
        `state_weights` [states] words beside the expected counts. The step is then shorter, but
        still uphill (generalised EM: Dempster, Laird and Rubin 1977), and nothing becomes
        impossible merely because the sentences lack it.
        """
        emitters = self.emitters[:-1]
        trigrams = self.transitions * context_weights[..., None].astype(np.float64)
        emitted = self.emissions[:-1] * state_weights[emitters].astype(np.float64)
        for symbols in filter(None, sentences):
            tables = self._trellis(symbols)
            alpha, scales = trellis.forward(*tables, len(symbols) + 3)
            posterior = trellis.backward(*tables, alpha, scales, trigrams)
            np.add.at(emitted, np.array(symbols), posterior[2:-1])
        return self.of(conditional(trigrams), emitters, given_state(emitters, emitted))


def conditional(counts: Array) -> Floats:
    """Divide by the sum along the last axis, leaving zeros where that is zero."""
    totals = counts.sum(axis=-1, keepdims=True)
    shares: Floats = counts / np.where(totals > 0, totals, 1)
    return shares


def given_state(emitters: Ints, counts: Floats) -> Floats:
    """From counts [symbols, choices] to P(symbol | state)."""
    totals = np.bincount(emitters.ravel(), counts.ravel())
    shares: Floats = counts / np.where(totals > 0, totals, 1)[emitters]
    return shares


def count_trigrams(path: Ints, bounds: Ints, states: int) -> Floats:
    """Counts [states + 1] * 3, with two edges before each sentence and one after it."""
    padded = np.insert(path, np.repeat(bounds, 2), states)
    counts = np.zeros((states + 1,) * 3)
    np.add.at(counts, (padded[:-2], padded[1:-1], padded[2:]), 1)
    counts[:, states, states] = 0  # these lie between two sentences
    return counts


def interpolation_weights(trigrams: Floats) -> Floats:
    """Deleted interpolation (Brants 2000): the weights of unigrams, bigrams and trigrams.

    Each trigram votes for the order that predicts it best once it is taken out of the counts.
    """
    bigrams = trigrams.sum(axis=0)
    seen = np.nonzero(trigrams)
    estimates = []
    for counts in (bigrams.sum(axis=0), bigrams, trigrams):
        others = (counts.sum(axis=-1, keepdims=True) - 1).clip(min=1)
        estimates.append(((counts - 1) / others)[seen[-counts.ndim :]])
    # One more vote each, so that tiny data rules no order out.
    return conditional(1 + np.bincount(np.argmax(estimates, axis=0), trigrams[seen], minlength=3))


def smooth_transitions(trigrams: Floats, weights: Floats, allowed: Array) -> Floats:
    bigrams = trigrams.sum(axis=0)
    orders = (bigrams.sum(axis=0) + 0.5, bigrams, trigrams)
    mixed = sum(weight * conditional(n) for weight, n in zip(weights, orders, strict=True))
    return conditional(mixed * allowed)
