"""A sentiment model: the product of an n-gram model and a recurrent network (Hinton 2002)."""

from collections.abc import Sequence

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.numeric.probability import softmax
from syntagma.tasks.classify.classifier import Classifier, Evidence
from syntagma.tasks.sentiment.explanation import explain
from syntagma.tasks.sentiment.network import Network
from syntagma.tasks.sentiment.product import Product
from syntagma.tasks.sentiment.words import Texts


class SentimentModel(Classifier):
    seconds_per_word = 1e-6
    readings_to_explain = 5

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._product = Product(artifact)
        self.labels, self.vocabulary = self._product.labels, self._product.vocabulary
        self._network = Network(artifact, self.vocabulary, len(self.labels))

    def scores(self, texts: Sequence[str]) -> Floats:
        return softmax(self.logits(texts))

    def explain(self, text: str, label: str) -> list[Evidence]:
        return explain(text, self.labels.index(label), self.vocabulary, self._network, self.logits)

    def logits(self, texts: Sequence[str]) -> Floats:
        """[texts, labels]. A text with no words is neutral, if the model has that label."""
        read = self.vocabulary.read(texts)
        return self._product.logits(read, self._network.logits(read))

    def opinions(self, texts: Texts) -> Floats:
        return self._product.opinions(texts, self._network.logits(texts))
