"""A loaded n-gram language model, whichever algorithm estimated it."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import Costed
from syntagma.tasks.lm.preprocessing import PRETOKENIZED, Lines, Preprocessing, Splitting
from syntagma.tasks.lm.trie import Trie
from syntagma.tasks.lm.vocabulary import END, START, UNKNOWN, Vocabulary

MAX_ORDER = 8
NOT_A_PROBABILITY = "This model uses stupid back-off: its scores rank, but are not probabilities."


class ModelConfig(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    order: int = Field(ge=1, le=MAX_ORDER)
    splitting: Splitting = Splitting.WHITESPACE
    lowercase: bool = False
    stupid_backoff: float | None = Field(None, gt=0, le=1)  # the factor for each order missed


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
    orders: Ints  # [tokens], the length of the n-gram that matched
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


class LanguageModel(Costed):
    seconds_per_word = 5e-8

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(ModelConfig)
        tokenizer = None
        if config.splitting is Splitting.TOKENIZER:
            tokenizer = dependencies.get("tokenizer")
            if tokenizer is None:
                raise InvalidArtifactError("The language model needs a tokenizer, but names none.")
        self.preprocessing = Preprocessing(config.splitting, config.lowercase, tokenizer)
        self.vocabulary = Vocabulary(artifact.array("vocabulary", np.uint8, (None,)))
        self.trie = Trie(artifact, len(self.vocabulary), config.order)
        self.order = config.order
        self.seconds_per_distribution = len(self.vocabulary) * 3e-9
        self.is_probability = config.stupid_backoff is None
        self._missed_order = float(np.log10(config.stupid_backoff or 1))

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

    def score_tokens(self, tokens: Ints, start_marker: bool = True) -> tuple[Floats, Ints]:
        """As `Trie.score`, for ids from `vocabulary`."""
        scores, orders = self.trie.score(tokens, start_marker)
        if self._missed_order:
            positions = np.arange(len(tokens))
            opened = np.maximum.accumulate(np.where(tokens == START, positions, 0))
            possible = np.minimum(positions - opened + start_marker, self.order)
            scores += np.where(tokens == START, 0, possible - orders) * self._missed_order
        return scores, orders

    def histories(self, prefixes: Sequence[str], *, pretokenized: bool = False) -> list[list[int]]:
        """The ids that bear on what follows each prefix: the end of its last sentence."""
        lines = self._preprocessing(pretokenized).split(prefixes)
        lasts = np.append(lines.firsts, len(lines.lines))[1:] - 1
        encoded = (self.vocabulary.encode([lines.lines[last]]) for last in lasts)
        return [tokens[-self.order : -1].tolist() for tokens in encoded]

    def distribution(self, history: Sequence[int]) -> Floats:
        """The log10 probability of every word of the vocabulary after `history`."""
        return self.trie.distribution(history, self._missed_order)

    def basis(self) -> str:
        """A digest that is equal for two models only if their perplexities can be compared."""
        digest = hashlib.sha256(b" ".join(sorted(self.vocabulary.words())))
        settings = (self.preprocessing.splitting, self.preprocessing.lowercase, self.is_probability)
        digest.update(" ".join(map(str, settings)).encode())
        return digest.hexdigest()

    def _preprocessing(self, pretokenized: bool) -> Preprocessing:
        return PRETOKENIZED if pretokenized else self.preprocessing
