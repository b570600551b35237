"""The interface of every model that compares words."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from typing import NotRequired

from typing_extensions import TypedDict

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import Costed
from syntagma.text.plain_models import TextReader


class Measure(StrEnum):
    COSINE = "cosine"
    JENSEN_SHANNON = "jensen_shannon"
    SKEW = "skew"
    CONFUSION = "confusion"
    JACCARD = "jaccard"
    JACCARD_MI = "jaccard_mi"
    LIN = "lin"
    PRECISION = "precision"
    RECALL = "recall"
    HARMONIC_MEAN = "harmonic_mean"
    PATH = "path"
    RESNIK = "resnik"
    JIANG_CONRATH = "jiang_conrath"

    @property
    def sign(self) -> int:
        """1 if a higher score is closer, and -1 for a distance."""
        return -1 if self in (self.JENSEN_SHANNON, self.SKEW, self.JIANG_CONRATH) else 1


class PartOfSpeech(StrEnum):
    NOUN = "noun"
    VERB = "verb"
    ADJECTIVE = "adjective"
    ADVERB = "adverb"


class Reasons(TypedDict):
    """A thesaurus gives the first four fields, and a taxonomy the last three."""

    shared_contexts: NotRequired[list[str]]
    precision: NotRequired[float]
    recall: NotRequired[float]
    hypernym: NotRequired[str | None]
    senses: NotRequired[list[str]]
    subsumer: NotRequired[str | None]


class Comparison(Reasons):
    score: float


class Neighbor(Comparison):
    word: str


@dataclass(frozen=True, slots=True)
class Criteria:
    """How to compare words."""

    measure: Measure
    contexts: int = 0  # how many shared contexts a thesaurus lists
    pos: PartOfSpeech | None = None  # which senses a taxonomy considers


class NoAnswerError(InvalidInputError):
    """The model can say nothing about these words. In a batch, this spoils only one result."""

    code = "unknown_word"


def unknown_word(word: str) -> NoAnswerError:
    return NoAnswerError(f"The model does not know the word {word[:60]!r}.")


class WordModel(Costed, TextReader, ABC):
    measures: tuple[Measure, ...]  # the default comes first
    seconds_per_search = 1e-4  # for the neighbours of one word

    @abstractmethod
    def compare(self, a: str, b: str, criteria: Criteria) -> Comparison:
        """How near `b` is to `a`. Raises NoAnswerError for an unknown word."""

    @abstractmethod
    def neighbors(self, word: str, k: int, criteria: Criteria) -> list[Neighbor]:
        """At most k other words, nearest first. Raises NoAnswerError for an unknown word."""

    def measure(self, wanted: Measure | None = None) -> Measure:
        """The measure that was asked for, if the model has it, or else its default."""
        if wanted is not None and wanted not in self.measures:
            raise InvalidInputError(
                f"measure: this model has no {wanted}. Choose from: {', '.join(self.measures)}.",
                code="unknown_measure",
            )
        return wanted or self.measures[0]
