"""The steps from a dataset to an artifact: split, count, smooth, prune, lay out."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from syntagma.core.algorithm import Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm import pruning
from syntagma.tasks.lm.counting import Level, count_part, count_sentences, index_ngrams
from syntagma.tasks.lm.model import ModelConfig
from syntagma.tasks.lm.params import NgramParams, PrunableParams
from syntagma.tasks.lm.preprocessing import Preprocessing, Splitting
from syntagma.tasks.lm.smoothing import Estimate, Fit
from syntagma.tasks.lm.trie import trie_arrays
from syntagma.tasks.lm.vocabulary import START, UNKNOWN, learn_vocabulary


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
        self._part_sizes = [len(part) for part in parts]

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

    def count_parts(self) -> tuple[list[Level], list[list[Level]]]:
        """The counts of all the datasets together, and those of each over the same n-grams."""
        self._progress(0.4, "counting n-grams")
        firsts = self.sentence_starts[np.cumsum(self._part_sizes[:-1])]
        opens, order = self.tokens == START, self._params.order
        indexed = index_ngrams(self.tokens, opens, len(self.vocabulary), order)
        by_order = [
            [count_part(level, part, unigrams=not depth) for part in (at, *np.split(at, firsts))]
            for depth, (level, at) in enumerate(indexed)
        ]
        self._progress(0.6, "smoothing")
        whole, *parts = map(list, zip(*by_order, strict=True))
        return whole, parts

    def finish(
        self,
        levels: Sequence[Level],
        estimates: Iterable[Estimate],
        shares: Sequence[Floats] | None = None,
    ) -> Trained:
        """Prune, if that was asked for, and lay the model out."""
        if self._params.min_counts or self._entropy_limits() is not None:
            estimates = list(estimates)
            self._progress(0.8, "pruning")
            masks = self._choose(levels, estimates, shares)
            levels = pruning.keep(levels, masks)
            kept = [each.probabilities[mask] for each, mask in zip(estimates, masks, strict=True)]
            estimates = pruning.renormalised(levels, kept)
        return self.lay_out(levels, estimates)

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

    def _entropy_limits(self) -> tuple[float, int | None] | None:
        params = self._params
        if isinstance(params, PrunableParams) and (params.prune_threshold or params.max_ngrams):
            return params.prune_threshold, params.max_ngrams
        return None

    def _choose(
        self,
        levels: Sequence[Level],
        estimates: Sequence[Estimate],
        shares: Sequence[Floats] | None,
    ) -> list[Array]:
        allowed = pruning.frequent(levels, self._params.min_counts)
        if (limits := self._entropy_limits()) is None:
            return allowed
        shares = shares or pruning.context_shares(levels)
        losses = pruning.relative_entropies(levels, estimates, shares)
        return pruning.most_useful(levels, losses, allowed, *limits)


def _has_marker(line: str) -> bool:
    return not {"<s>", "</s>"}.isdisjoint(line.split())
