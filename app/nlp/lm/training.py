"""The steps from a dataset to an artifact: split, count, smooth, prune, lay out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from app.errors import InvalidInputError
from app.nlp.algorithm import Trained, Training
from app.nlp.arrays import Array, Floats
from app.nlp.artifact import Artifact
from app.nlp.corpus import Corpus
from app.nlp.lm import pruning
from app.nlp.lm.counting import Level, count_sentences
from app.nlp.lm.model import ModelConfig
from app.nlp.lm.params import NgramParams, PrunableParams
from app.nlp.lm.preprocessing import Preprocessing, Splitting
from app.nlp.lm.smoothing import Estimate, Fit
from app.nlp.lm.trie import trie_arrays
from app.nlp.lm.vocabulary import START, UNKNOWN, learn_vocabulary


class Trainer:
    """One training run. An algorithm adds only its way of smoothing."""

    def __init__(
        self, training: Training, params: NgramParams, others: Sequence[Corpus[Any]] = ()
    ) -> None:
        self._params, self._progress = params, training.progress
        self._progress(0, "splitting the text")
        splits = params.splitting is Splitting.TOKENIZER
        tokenizer = training.dependencies["tokenizer"] if splits else None
        self._preprocessing = Preprocessing(params.splitting, params.lowercase, tokenizer)
        parts = [self.lines(corpus) for corpus in (training.train, *others)]
        lines = list(chain.from_iterable(parts))
        self.vocabulary, self.tokens = learn_vocabulary(
            lines, params.min_word_count, params.max_vocabulary
        )
        self.sentence_starts = np.flatnonzero(self.tokens == START)
        self.part_starts = self.sentence_starts[
            np.cumsum([len(part) for part in parts[:-1]], 0, int)
        ]

        possible = np.ones(len(self.vocabulary))
        possible[START] = 0
        possible[UNKNOWN] = not params.closed_vocabulary or UNKNOWN in self.tokens
        self.fit = Fit(possible / possible.sum())
        if any(_has_marker(line) for line in lines if "s>" in line):
            self.fit.warnings.append(
                "The text holds <s> or </s>, which were read as <unk>. Every sentence gets its "
                "markers in training, so remove them from the text."
            )

    def lines(self, corpus: Corpus[Any]) -> list[str]:
        lines = [line for line in self._preprocessing.split(corpus.texts()).lines if line.strip()]
        if not lines:
            raise InvalidInputError("The dataset has only blank rows. Give it some text.")
        return lines

    def count(self) -> list[Level]:
        self._progress(0.4, "counting n-grams")
        levels = count_sentences(self.tokens, len(self.vocabulary), self._params.order)
        self._progress(0.6, "smoothing")
        return levels

    def finish(self, levels: Sequence[Level], estimates: Iterable[Estimate]) -> Trained:
        """Prune, if that was asked for, and lay the model out."""
        if self.prunes:
            estimates = list(estimates)
            masks = self.choose(levels, estimates, _context_shares(levels))
            levels = pruning.keep(levels, masks)
            kept = [each.probabilities[mask] for each, mask in zip(estimates, masks, strict=True)]
            estimates = pruning.renormalised(levels, kept)
        return self.lay_out(levels, estimates)

    @property
    def prunes(self) -> bool:
        return bool(self._params.min_counts) or self._entropy_limits() != (0, None)

    def choose(
        self, levels: Sequence[Level], estimates: Sequence[Estimate], shares: Iterable[Floats]
    ) -> list[Array]:
        """Mark the n-grams to keep."""
        self._progress(0.7, "pruning")
        allowed = pruning.frequent(levels, self._params.min_counts)
        threshold, max_ngrams = self._entropy_limits()
        if (threshold, max_ngrams) == (0, None):
            return allowed
        if max_ngrams is not None and max_ngrams < len(self.vocabulary):
            raise InvalidInputError(
                f"max_ngrams is {max_ngrams:,}, but the vocabulary alone has "
                f"{len(self.vocabulary):,} words. Raise it, or set max_vocabulary."
            )
        losses = pruning.relative_entropies(levels, estimates, list(shares))
        return pruning.most_useful(levels, losses, allowed, threshold, max_ngrams)

    def lay_out(
        self,
        levels: Sequence[Level],
        estimates: Iterable[Estimate],
        stupid_backoff: float | None = None,
    ) -> Trained:
        params = self._params
        arrays = trie_arrays(levels, map(Estimate.log10, estimates), params.quantize_bits)
        config = ModelConfig(
            order=params.order,
            splitting=params.splitting,
            lowercase=params.lowercase,
            stupid_backoff=stupid_backoff,
        )
        metrics = {
            "sentences": len(self.sentence_starts),
            "tokens": len(self.tokens) - 2 * len(self.sentence_starts),
            "ngram_counts": [len(level) for level in levels],
            **self.fit.metrics,
        }
        artifact = Artifact(config, {**arrays, "vocabulary": self.vocabulary.spellings})
        return Trained(artifact, metrics, tuple(self.fit.warnings))

    def _entropy_limits(self) -> tuple[float, int | None]:
        if isinstance(self._params, PrunableParams):
            return self._params.prune_threshold, self._params.max_ngrams
        return 0, None


def _context_shares(levels: Sequence[Level]) -> Iterator[Floats]:
    return (level.sum_by_context(level.counts) / levels[0].counts.sum() for level in levels)


def _has_marker(line: str) -> bool:
    return not {"<s>", "</s>"}.isdisjoint(line.split())
