"""A bounded memory of what a function made of each word."""

from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")

_LONGEST_WORD = 32


class WordCache(dict[str, Value]):
    """Hits cost one dictionary lookup in C. When full it starts again, as word counts allow."""

    def __init__(self, compute: Callable[[str], Value], capacity: int = 200_000) -> None:
        self._compute = compute
        self._capacity = capacity

    def __missing__(self, word: str) -> Value:
        value = self._compute(word)
        if len(word) <= _LONGEST_WORD:
            if len(self) >= self._capacity:
                self.clear()
            self[word] = value
        return value
