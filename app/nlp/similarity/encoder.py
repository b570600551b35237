"""The interface of every model whose task is `encoder`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from app.nlp.arrays import Floats


class Encoder(ABC):
    dimensions: int

    @abstractmethod
    def encode(self, texts: Sequence[str]) -> Floats:
        """Unit vectors, float32 [texts, dimensions]. A blank text gives zeros."""
