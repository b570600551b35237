"""The interface of every language model, and the scores that it gives."""

import hashlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.work import Costed
from syntagma.tasks.lm.preprocessing import PRETOKENIZED, Lines, Preprocessing
from syntagma.tasks.lm.vocabulary import END, START, UNKNOWN, Vocabulary

NOT_A_PROBABILITY = "This model uses stupid back-off: its scores rank, but are not probabilities."


class Totals(NamedTuple):
    """Each array is [texts]. A probability of zero is -inf."""

    log10_probs: Floats
    known_log10_probs: Floats
    token_counts: Ints
    unknown_counts: Ints


@dataclass(frozen=True, slots=True)
class Scores:
    """Texts as one run of tokens, each sentence between START and END."""

    tokens: Ints  # [tokens]
    token_scores: Floats  # [tokens], log10; 0 where not `scored`
    orders: Ints  # [tokens], how many tokens each score rests on, its own included
    scored: Array  # [tokens], false for START, and for END without the end marker
    firsts: Ints  # [texts], where each text begins
    spans: Ints  # [tokens, 2], in code points of the token's own text; empty unless asked for

    def per_text(self, values: Array) -> Array:
        """Sum [tokens] -> [texts]."""
        dtype = np.int64 if values.dtype == np.bool_ else np.float64
        return np.add.reduceat(values, self.firsts, dtype=dtype)

    def totals(self) -> Totals:
        unknown = self.tokens == UNKNOWN
        return Totals(
            log10_probs=self.per_text(self.token_scores),
            known_log10_probs=self.per_text(np.where(unknown, 0.0, self.token_scores)),
            token_counts=self.per_text(self.scored),
            unknown_counts=self.per_text(unknown),
        )


def perplexity(log10_probs: Array, token_counts: Array) -> Floats:
    """Infinite where a probability is zero, and NaN where there is no token."""
    with np.errstate(all="ignore"):
        return np.asarray(10.0 ** (-log10_probs / token_counts))


def _token_spans(lines: Lines) -> Ints:
    """Both markers of a sentence get an empty span, at its end."""

    def edges() -> Iterator[int]:
        for words in lines.spans:
            end = words[-1][1] if words else 0
            for span in ((end, end), *words, (end, end)):
                yield from span

    return np.fromiter(edges(), np.int64).reshape(-1, 2)


class TokenPredictor(Costed, ABC):
    """A language model supplies two methods over token ids, and inherits the handling of text."""

    preprocessing: Preprocessing
    vocabulary: Vocabulary
    reach = sys.maxsize  # how many earlier tokens of its sentence can bear on a token
    is_probability = True
    seconds_per_distribution = 1e-5

    @abstractmethod
    def score_tokens(self, tokens: Ints, start_marker: bool = True) -> tuple[Floats, Ints]:
        """The `token_scores` and `orders` of `Scores`, for runs that each begin with START.

        Without `start_marker`, a run's first word is scored after an empty history.
        """

    @abstractmethod
    def distribution(self, history: Sequence[int]) -> Floats:
        """A new array of each word's log10 probability after `history`, which may be empty."""

    def score(
        self,
        texts: Sequence[str],
        *,
        pretokenized: bool = False,
        start_marker: bool = True,
        end_marker: bool = True,
        with_spans: bool = False,
    ) -> Scores:
        lines = self._preprocessing(pretokenized).split(texts, with_spans=with_spans)
        tokens = self.vocabulary.encode(lines.lines)
        token_scores, orders = self.score_tokens(tokens, start_marker)
        scored = tokens != START
        firsts = np.flatnonzero(~scored)[lines.firsts]
        if not end_marker:
            scored &= tokens != END
            token_scores[~scored] = 0
        return Scores(tokens, token_scores, orders, scored, firsts, _token_spans(lines))

    def histories(self, prefixes: Sequence[str], *, pretokenized: bool = False) -> list[list[int]]:
        """The ids that bear on what follows each prefix: the end of its last sentence."""
        lines = self._preprocessing(pretokenized).split(prefixes)
        lasts = np.append(lines.firsts, len(lines.lines))[1:] - 1
        encoded = (self.vocabulary.encode([lines.lines[last]]) for last in lasts)
        return [tokens[-self.reach - 1 : -1].tolist() for tokens in encoded]

    def basis(self) -> str:
        """A digest that is equal for two models only if their perplexities can be compared."""
        digest = hashlib.sha256(b" ".join(sorted(self.vocabulary.words())))
        settings = (self.preprocessing.splitting, self.preprocessing.lowercase, self.is_probability)
        digest.update(" ".join(map(str, settings)).encode())
        return digest.hexdigest()

    def _preprocessing(self, pretokenized: bool) -> Preprocessing:
        return PRETOKENIZED if pretokenized else self.preprocessing
