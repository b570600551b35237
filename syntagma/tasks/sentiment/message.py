"""The part of a text that a sentiment model judges, as its artifact records."""

from abc import abstractmethod
from collections.abc import Sequence

from syntagma.core.work import checked
from syntagma.tasks.classify.classifier import Classifier, Evidence, evidence_as_sent
from syntagma.tasks.sentiment.courtesy import message_of, message_span


class MessageClassifier(Classifier):
    """A model of release 0.1.0 judges the whole text, as it was sent."""

    ignores_courtesy = False

    @abstractmethod
    def explain_message(self, message: str, label: str) -> list[Evidence]: ...

    def messages(self, texts: Sequence[str]) -> Sequence[str]:
        texts = self.all_as_read(texts)
        return list(map(message_of, checked(texts))) if self.ignores_courtesy else texts

    def explain(self, text: str, label: str) -> list[Evidence]:
        reading = self.reading(text)
        start, end = message_span(reading.text) if self.ignores_courtesy else (0, len(reading.text))
        found = self.explain_message(reading.text[start:end], label) if start < end else []
        shifted = (Evidence(start + own.start, start + own.end, own.weight) for own in found)
        return evidence_as_sent(reading, shifted)
