"""The interface of a coreference model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.work import Costed, batched
from syntagma.text.long_sentences import MAX_SENTENCE_WORDS, split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

Sentences = Sequence[Sequence[str]]


class Mention(NamedTuple):
    """Words count from 0 through the whole text, and `end` is excluded."""

    start: int
    end: int
    head: int


Cluster = list[Mention]


class Resolver(Costed, ABC):
    tokenizer: Tokenizer

    @abstractmethod
    def resolve(self, sentences: Sentences) -> list[Cluster]:
        """The clusters of one text. Each has two mentions or more, and no span is in two."""

    def segment(self, texts: Sequence[str]) -> list[Segmentation]:
        return [split_long_sentences(own) for own in segment_inputs(self.tokenizer, texts)]


def of_bounded_length(sentences: Sentences) -> Sentences:
    """The same words, with no sentence that is empty or too long to parse."""
    return [part for words in sentences for part in batched(words, MAX_SENTENCE_WORDS)]


def tidy_clusters(clusters: Sequence[Cluster]) -> list[Cluster]:
    """In the order of the text, without singletons, and with each span in its first cluster."""
    taken: set[tuple[int, int]] = set()
    kept = []
    for cluster in clusters:
        by_span = {own[:2]: own for own in cluster if own[:2] not in taken}
        if len(by_span) > 1:
            taken.update(by_span)
            kept.append(sorted(by_span.values()))
    return sorted(kept)
