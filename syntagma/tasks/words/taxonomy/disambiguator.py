"""The interface of every model that chooses among a taxonomy's senses of a word."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from syntagma.core.work import Costed
from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.model import Taxonomy

Method = Literal["lesk", "most_frequent"]

CONTENT_TAGS = {
    "NOUN": PartOfSpeech.NOUN,
    "PROPN": PartOfSpeech.NOUN,
    "VERB": PartOfSpeech.VERB,
    "ADJ": PartOfSpeech.ADJECTIVE,
    "ADV": PartOfSpeech.ADVERB,
}
_LONGEST_COMPOUND = 3


@dataclass(frozen=True, slots=True)
class Choice:
    first: int  # the words of the sentence that it covers
    last: int
    sense: int
    overlap: list[str]  # the context's words that speak for it; none if frequency alone chose
    method: Method = "most_frequent"


class Disambiguator(Costed, ABC):
    def __init__(self, taxonomy: Taxonomy) -> None:
        self.taxonomy = taxonomy

    @abstractmethod
    def disambiguate(self, sentence: Parse) -> Iterator[Choice]:
        """A sense for each of the sentence's `entries`."""

    def entries(self, sentence: Parse) -> Iterator[tuple[int, int, dict[int, int]]]:
        """Each known content word or compound: its first and last word, and its senses' counts."""
        end = 0
        for first, tag in enumerate(sentence.tags):
            if first >= end and tag.upos in CONTENT_TAGS:
                length, counts = self._longest_entry(sentence, first)
                end = first + length
                if counts:
                    yield first, end - 1, counts

    def _longest_entry(self, sentence: Parse, first: int) -> tuple[int, dict[int, int]]:
        """How many words from `first` on make one entry, such as "hot dog", and its senses."""
        tags = sentence.tags[first : first + _LONGEST_COMPOUND]
        parts = [CONTENT_TAGS.get(tag.upos) for tag in tags]
        for length in range(len(parts), 1, -1):
            is_compound = parts[length - 1] is PartOfSpeech.NOUN and all(parts[:length])
            phrase = " ".join(sentence.words[first : first + length])
            if is_compound and (counts := self.taxonomy.sense_counts(phrase, PartOfSpeech.NOUN)):
                return length, counts
        by_form = self.taxonomy.sense_counts(sentence.words[first], parts[0])
        # The parser knows whether the verb "saw" is a form of "see"; the taxonomy does not.
        if parts[0] is PartOfSpeech.VERB or not by_form:
            return 1, self.taxonomy.sense_counts(sentence.lemmas[first], parts[0]) or by_form
        return 1, by_form
