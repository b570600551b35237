"""The interface of every model that chooses among the senses of a word."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from syntagma.core.work import Costed, checked
from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.inventory import Inventory

Method = Literal[
    "lesk",
    "most_frequent",
    "examples",
    "gloss",
    "naive_bayes",
    "graph",
    "decision_list",
    "cluster",
]

CONTENT_TAGS = {
    "NOUN": PartOfSpeech.NOUN,
    "PROPN": PartOfSpeech.NOUN,
    "VERB": PartOfSpeech.VERB,
    "ADJ": PartOfSpeech.ADJECTIVE,
    "ADV": PartOfSpeech.ADVERB,
}


@dataclass(frozen=True, slots=True)
class Choice:
    first: int  # the words of the sentence that it covers
    last: int
    sense: int
    overlap: list[str]  # the context's words that speak for it; none if frequency alone chose
    method: Method = "most_frequent"
    lemma: str = ""  # folded
    score: float | None = None  # its share among the word's senses, if the method gives one


class Disambiguator(Costed, ABC):
    def __init__(self, inventory: Inventory) -> None:
        self.inventory = inventory

    @abstractmethod
    def disambiguate(self, sentence: Parse) -> Iterator[Choice]:
        """A sense for each word or phrase that the inventory knows, in order."""

    def disambiguate_each(self, sentences: Sequence[Parse]) -> Iterator[Iterable[Choice]]:
        """The same for each sentence. A model may do that faster together."""
        return map(self.disambiguate, checked(sentences))
