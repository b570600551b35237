"""Finds the word that stands for a whole mention."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

_NEVER_HEADS = frozenset({"punct", "case"})


@dataclass(frozen=True, slots=True)
class Arcs:
    """The trees of a text, with words counted from 0 through all of it. A root's head is -1."""

    heads: list[int]
    relations: list[str]

    @classmethod
    def join(cls, trees: Iterable[tuple[Sequence[int], Sequence[str]]]) -> Self:
        """From each sentence's heads, which count from 1, and its relations."""
        heads: list[int] = []
        relations: list[str] = []
        for own_heads, own_relations in trees:
            first = len(heads)
            heads += [first + head - 1 if head else -1 for head in own_heads]
            relations += [relation.partition(":")[0] for relation in own_relations]
        return cls(heads, relations)

    def head_of(self, start: int, end: int) -> int:
        """The syntactic head, with two changes.

        A name is headed by its last word, which later mentions tend to repeat. A coordination is
        headed by its conjunction, so that "Ann and Bob" differs from "Ann" (D'Oosterlinck et al.
        2023).
        """
        span = range(start, end)
        tops = [word for word in span if self.heads[word] not in span]
        content = [word for word in tops if self.relations[word] not in _NEVER_HEADS] or tops
        head = max(content, key=lambda word: (len(self._children(word, span)), word))
        for conjunct in self._children(head, span, "conj"):
            if conjunctions := self._children(conjunct, span, "cc"):
                return conjunctions[0]
        return max([head, *self._children(head, span, "flat")])

    def _children(self, head: int, span: range, relation: str | None = None) -> list[int]:
        return [
            word
            for word in span
            if self.heads[word] == head and relation in (None, self.relations[word])
        ]
