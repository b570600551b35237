"""The interface of every model whose task is `encoder`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from syntagma.core.arrays import Floats
from syntagma.core.work import Costed
from syntagma.text.plain_models import TextReader


class Encoder(Costed, TextReader, ABC):
    dimensions: int
    keeps_end = False  # of a text that is too long; most keep the start

    @abstractmethod
    def encode(self, texts: Sequence[str]) -> Floats:
        """Unit vectors, float32 [texts, dimensions]. A blank text gives zeros."""

    def truncates(self, texts: Sequence[str]) -> list[bool]:
        """Whether `encode` would leave out a part of each text."""
        return [False] * len(texts)
