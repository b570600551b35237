"""What a network needs of the pretrained vectors that it reads."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from syntagma.core.arrays import Floats


@runtime_checkable
class SubwordVectors(Protocol):
    vectors: Floats  # [subwords, dimensions]
    dimensions: int

    def subwords(self, texts: Sequence[str]) -> list[list[int]]: ...
