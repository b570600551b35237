"""A sentiment model: the product of an n-gram model and a recurrent network (Hinton 2002)."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.probability import softmax
from syntagma.tasks.classify.classifier import Evidence
from syntagma.tasks.sentiment.explanation import explain
from syntagma.tasks.sentiment.message import MessageClassifier
from syntagma.tasks.sentiment.network import Network
from syntagma.tasks.sentiment.ngrams import Ngrams
from syntagma.tasks.sentiment.polarity import NEUTRAL, polarities_of
from syntagma.tasks.sentiment.words import Texts, Vocabulary
from syntagma.text.plain_models import has_plain_reading

MAX_LABELS = 10
MAX_BUCKET_BITS = 22
TRAITS = 3

_MIDDLE_LENGTH = 40  # words: a text this long is halfway between short and long
_EMPHATIC = ("very", "really", "truly", "extremely")
_CERTAIN = 50.0  # a logit that leaves the other labels nothing


class SentimentConfig(BaseModel):
    labels: tuple[str, ...] = Field(min_length=2, max_length=MAX_LABELS)
    bucket_bits: int = Field(ge=1, le=MAX_BUCKET_BITS)
    ignore_courtesy: bool = False


class SentimentModel(MessageClassifier):
    seconds_per_word = 1e-6
    readings_to_explain = 5

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(SentimentConfig)
        self.labels = config.labels
        self.reads_plainly = has_plain_reading(artifact)
        self.ignores_courtesy = config.ignore_courtesy
        words = artifact.strings("words")
        if words[:1] != [""] or len(set(self.labels)) < len(self.labels):
            raise InvalidArtifactError("The model lacks the unknown word, or repeats a label.")
        self.vocabulary = Vocabulary(words)
        self._network = Network(artifact, self.vocabulary, len(self.labels))
        self._ngrams = Ngrams(self.vocabulary, config.bucket_bits)
        self._weights = artifact.array("ngram_weights", np.int8, (self._ngrams.size, None))
        self._is_emphatic = self.vocabulary.flags(_EMPHATIC)
        opinions = TRAITS * (len(self.labels) + self._weights.shape[1] + 1)
        self._mixture = artifact.array("mixture", np.float32, (opinions, len(self.labels)))
        if not np.isfinite(self._mixture).all():
            raise InvalidArtifactError("Array 'mixture' holds infinity.")
        self._blank = _CERTAIN * (np.array(polarities_of(self.labels) or -1) == NEUTRAL)

    def scores(self, texts: Sequence[str]) -> Floats:
        return softmax(self.logits(self.messages(texts)))

    def explain_message(self, message: str, label: str) -> list[Evidence]:
        number = self.labels.index(label)
        return explain(message, number, self.vocabulary, self._network, self.logits)

    def logits(self, texts: Sequence[str]) -> Floats:
        """[texts, labels]. A text with no words is neutral, if the model has that label."""
        read = self.vocabulary.read(texts)
        logits: Floats = self.opinions(read) @ self._mixture
        logits[read.lengths() == 0] = self._blank
        return logits

    def opinions(self, texts: Texts) -> Floats:
        """What the mixture weighs, [texts, TRAITS * (labels + contrasts + 1)].

        These are the network's logits, the n-gram scores and 1, in the measure that the text is
        short, again in the measure that it is long, and again in the measure that it is emphatic.
        """
        traits = _traits(texts.words, texts.bounds, self._is_emphatic)
        linear = self._ngrams.score(texts, self._weights)
        ones = np.ones((len(linear), 1))
        sources = np.concatenate((self._network.logits(texts), linear, ones), axis=1)
        opinions: Floats = traits[:, :, None] * sources[:, None]
        return opinions.reshape(len(traits), len(self._mixture))


@kernel
def _traits(words: Ints, bounds: Ints, is_emphatic: Array) -> Floats:
    """How short, how long and how emphatic each text is, [texts, TRAITS], from 0 to 1."""
    traits = np.zeros((len(bounds) - 1, TRAITS))
    for text in range(len(traits)):
        length = bounds[text + 1] - bounds[text]
        traits[text, 1] = length / (length + _MIDDLE_LENGTH)
        traits[text, 0] = 1 - traits[text, 1]
        for place in range(bounds[text], bounds[text + 1]):
            traits[text, 2] += is_emphatic[words[place]] / length
    return traits
