"""The interface of every model whose task is `encoder`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from app.nlp.arrays import Floats
from app.nlp.work import Costed


class Encoder(Costed, ABC):
    dimensions: int

    @abstractmethod
    def encode(self, texts: Sequence[str]) -> Floats:
        """Unit vectors, float32 [texts, dimensions]. A blank text gives zeros."""

    def truncates(self, texts: Sequence[str]) -> list[bool]:
        """Whether `encode` would stop before the end of each text."""
        return [False] * len(texts)
