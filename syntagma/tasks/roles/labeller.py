"""The interface of every model whose task is `role_labeller`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.work import Costed
from syntagma.tasks.roles.frames import Frames
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs


class Argument(NamedTuple):
    first: int
    end: int  # the index after its last word
    role: str
    description: str | None


class Predicate(NamedTuple):
    first: int
    end: int
    roleset: str
    description: str | None
    arguments: list[Argument]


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
