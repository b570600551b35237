"""Training: the vocabulary, then each half of the model alone, then their mixture."""

from collections.abc import Sequence
from dataclasses import replace

from syntagma.core.algorithm import Trained, Training, stage
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.sentiment.model import SentimentModel
from syntagma.tasks.sentiment.network_training import train_network
from syntagma.tasks.sentiment.params import SentimentParams
from syntagma.tasks.sentiment.product_training import ProductTrainer
from syntagma.tasks.similarity.static_encoder import StaticEncoder


def train(training: Training, params: SentimentParams) -> Trained:
    encoder = training.dependencies["encoder"]
    if not isinstance(encoder, StaticEncoder):
        raise InvalidInputError(
            "encoder: `sentiment` reads subword vectors, which only a `static` encoder has. "
            "Name one, such as en-encoder."
        )
    product = ProductTrainer(training, params, known_words=encoder.whole_words())
    steps = replace(training, progress=stage(training.progress, 0.1, 1))
    network = train_network(product.vocabulary, product.texts, product.examples, params, steps)
    return product.finish(network.export(), _opinions)


def _opinions(artifact: Artifact, texts: Sequence[str]) -> Floats:
    model = SentimentModel(artifact, {})
    return model.opinions(model.vocabulary.read(texts))
