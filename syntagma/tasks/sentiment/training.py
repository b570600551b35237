"""Training: the vocabulary, then each half of the model alone, then their mixture."""

from dataclasses import replace

import numpy as np

from syntagma.core.algorithm import Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.sentiment.examples import find_labels, gather, label_offsets, split_sources
from syntagma.tasks.sentiment.mixture import fit_mixture
from syntagma.tasks.sentiment.model import MAX_BUCKET_BITS, TRAITS, SentimentConfig, SentimentModel
from syntagma.tasks.sentiment.network_training import train_network
from syntagma.tasks.sentiment.ngram_training import train_ngrams
from syntagma.tasks.sentiment.ngrams import Ngrams
from syntagma.tasks.sentiment.params import SentimentParams
from syntagma.tasks.sentiment.words import Vocabulary
from syntagma.tasks.similarity.static_encoder import StaticEncoder

_UNCALIBRATED = (
    "There were too few rows to hold any out, so scores are not calibrated. Give a `dev_dataset`."
)


def train(training: Training, params: SentimentParams) -> Trained:
    encoder = training.dependencies["encoder"]
    if not isinstance(encoder, StaticEncoder):
        raise InvalidInputError(
            "encoder: `sentiment` reads subword vectors, which only a `static` encoder has. "
            "Name one, such as en-encoder."
        )
    sources, dev_source = split_sources(training, params)
    labels = find_labels(sources)
    offsets = label_offsets(params.offsets, labels)
    examples, dev = (
        gather(own, labels, balanced=params.balanced, ignore_courtesy=params.ignore_courtesy)
        for own in (sources, [dev_source])
    )

    training.progress(0, "reading the texts")
    vocabulary = Vocabulary.learn(
        examples.texts,
        encoder.whole_words(),
        size=params.vocabulary_size,
        hide_names=params.hide_names,
    )
    texts = vocabulary.read(examples.texts)
    if not len(texts.words):
        raise InvalidInputError("dataset: every text is blank. Check the text column.")

    training.progress(0.05, "fitting n-grams")
    bucket_bits = min((16 * len(texts.words)).bit_length(), MAX_BUCKET_BITS)
    linear = train_ngrams(Ngrams(vocabulary, bucket_bits), texts, examples, labels, params)
    steps = replace(training, progress=lambda done, step: training.progress(0.1 + 0.9 * done, step))
    network = train_network(vocabulary, texts, examples, params, steps)

    config = SentimentConfig(
        labels=labels, bucket_bits=bucket_bits, ignore_courtesy=params.ignore_courtesy
    )
    per_trait = len(labels) + len(linear.scales) + 1
    arrays = {
        "words": pack_strings(vocabulary.words),
        "ngram_weights": linear.weights,
        "mixture": np.zeros((TRAITS * per_trait, len(labels)), np.float32),
        **network.export(),
    }
    opinions = SentimentModel(Artifact(config, arrays), {}).opinions(vocabulary.read(dev.texts))
    mixture = fit_mixture(linear, opinions, dev)
    mixture[[per_trait - 1, 2 * per_trait - 1]] += (
        offsets  # the rows of the constant, short and long
    )
    arrays["mixture"] = mixture.astype(np.float32)
    metrics = {
        "rows": {source.name: len(source.rows) for source in sources},
        "calibration_rows": len(dev.texts),
        "vocabulary": len(vocabulary.words),
    }
    return Trained(Artifact(config, arrays), metrics, () if dev.texts else (_UNCALIBRATED,))
