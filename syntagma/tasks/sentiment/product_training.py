"""Trains all of a sentiment model but its network: the vocabulary, n-grams and mixture."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from syntagma.core.algorithm import Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.sentiment.examples import Source, find_labels, gather, split_sources
from syntagma.tasks.sentiment.mixture import fit_mixture
from syntagma.tasks.sentiment.ngram_training import train_ngrams
from syntagma.tasks.sentiment.ngrams import Ngrams
from syntagma.tasks.sentiment.params import ProductParams
from syntagma.tasks.sentiment.product import MAX_BUCKET_BITS, TRAITS, SentimentConfig
from syntagma.tasks.sentiment.words import Vocabulary
from syntagma.text.labels import LabelMatcher, quote_some

_UNCALIBRATED = (
    "There were too few rows to hold any out, so scores are not calibrated. Give a `dev_dataset`."
)


class ProductTrainer:
    """Making one trains the n-grams. `finish` then mixes them with a trained network."""

    def __init__(
        self,
        training: Training,
        params: ProductParams,
        *,
        known_words: Iterable[str] = (),
        further: Sequence[Source] = (),
        most_bucket_bits: int = MAX_BUCKET_BITS,
    ) -> None:
        """`further` corpora join `examples`, but not `sources`."""
        self.sources, dev_source = split_sources(training, params)
        self._every_source = [*self.sources, *further]
        self.labels = labels = find_labels(self._every_source)
        self._offsets = _offsets(params.offsets, labels)
        self.examples = examples = gather(self._every_source, labels, balanced=params.balanced)
        self._dev = gather([dev_source], labels, balanced=params.balanced)

        training.progress(0, "reading the texts")
        self.vocabulary = Vocabulary.learn(
            examples.texts, known_words, size=params.vocabulary_size, hide_names=params.hide_names
        )
        self.texts = self.vocabulary.read(examples.texts)
        if not len(self.texts.words):
            raise InvalidInputError("dataset: every text is blank. Check the text column.")

        training.progress(0.05, "fitting n-grams")
        bucket_bits = min((16 * len(self.texts.words)).bit_length(), most_bucket_bits)
        ngrams = Ngrams(self.vocabulary, bucket_bits)
        self._linear = train_ngrams(ngrams, self.texts, examples, labels, params)
        self._config = SentimentConfig(labels=labels, bucket_bits=bucket_bits)

    def finish(
        self, network: Mapping[str, Array], opinions: Callable[[Artifact, Sequence[str]], Floats]
    ) -> Trained:
        """`opinions` loads the model, whose mixture is still blank, and runs it on the texts."""
        per_trait = len(self.labels) + len(self._linear.scales) + 1
        arrays = {
            "words": pack_strings(self.vocabulary.words),
            "ngram_weights": self._linear.weights,
            "mixture": np.zeros((TRAITS * per_trait, len(self.labels)), np.float32),
            **network,
        }
        dev = self._dev
        mixture = fit_mixture(
            self._linear, opinions(Artifact(self._config, arrays), dev.texts), dev
        )
        constants = [per_trait - 1, 2 * per_trait - 1]  # its rows for short and for long texts
        mixture[constants] += self._offsets
        arrays["mixture"] = mixture.astype(np.float32)
        metrics = {
            "rows": {source.name: len(source.rows) for source in self._every_source},
            "calibration_rows": len(dev.texts),
            "vocabulary": len(self.vocabulary.words),
        }
        warnings = () if dev.texts else (_UNCALIBRATED,)
        return Trained(Artifact(self._config, arrays), metrics, warnings)


def _offsets(by_name: Mapping[str, float], labels: Sequence[str]) -> Floats:
    offsets = np.zeros(len(labels))
    for name, offset in by_name.items():
        label = LabelMatcher(labels).find(name)
        if label is None:
            raise InvalidInputError(
                f"offsets: {name[:60]!r} is not a label. The labels are {quote_some(labels)}."
            )
        offsets[label] = offset
    return offsets
