"""The interface of every model whose task is `role_labeller`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.work import Costed
from syntagma.tasks.roles.frames import Frames
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

MIN_SCORE = 0.3  # on EWT's dev set, this gains most of the F1 that it can, for little recall


class Argument(NamedTuple):
    first: int
    end: int  # the index after its last word
    role: str
    description: str | None
    score: float = 1.0


class Predicate(NamedTuple):
    first: int
    end: int
    roleset: str
    description: str | None
    arguments: list[Argument]

    def likely_arguments(self, min_score: float = MIN_SCORE) -> list[Argument]:
        return [own for own in self.arguments if own.score >= min_score]


class RoleLabeller(Costed, ABC):
    tokenizer: Tokenizer
    frames: Frames

    @abstractmethod
    def label(self, sentences: Sequence[Sequence[str]]) -> list[list[Predicate]]:
        """Each sentence's predicates, in the order of its words."""

    def segment(
        self, inputs: Sequence[str | list[str]], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        texts = segment_inputs(self.tokenizer, inputs, sentence_per_line=sentence_per_line)
        return [split_long_sentences(text) for text in texts]
