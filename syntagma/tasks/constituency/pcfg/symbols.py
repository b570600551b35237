"""From treebank trees to binary rules over annotated symbols (Klein and Manning 2003)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from syntagma.tasks.constituency.trees import NO_TAG, Analysis, to_steps


class Symbol(NamedTuple):
    label: str
    ancestors: tuple[str, ...] = ()
    earlier: tuple[str, ...] | None = None  # in a binarised rule: the siblings just before the rest
    is_tag: bool = False

    @property
    def shown(self) -> str | None:
        """Its label in an output tree, if it has a node there."""
        return None if self.earlier is not None or self.label == NO_TAG else self.label


START = Symbol(NO_TAG)

Rule = tuple[Symbol, ...]
"""The parent, and one or two children."""


@dataclass(frozen=True)
class Annotation:
    ancestors: int
    siblings: int | None
    tag_parents: bool

    def rules(self, analysis: Analysis) -> tuple[list[Rule], list[Symbol]]:
        """A tree's rules, and the symbol over each of its words."""
        rules: list[Rule] = []
        tags = []
        path = [[START]]  # each open node's symbol, followed by those of its children so far
        for step in to_steps([NO_TAG] * len(analysis.tags), analysis.constituents):
            above = tuple(node[0].label for node in path[:0:-1])
            if step is None:
                rules += self._binarised(*path.pop())
            elif isinstance(step, int):
                tags.append(Symbol(analysis.tags[step], above[: self.tag_parents], is_tag=True))
                path[-1].append(tags[-1])
            else:
                phrase = Symbol(step, above[: self.ancestors])
                path[-1].append(phrase)
                path.append([phrase])
        return [*rules, *self._binarised(*path.pop())], tags

    def _binarised(self, parent: Symbol, *children: Symbol) -> Iterator[Rule]:
        for done in range(1, len(children) - 1):
            since = 0 if self.siblings is None else max(done - self.siblings, 0)
            rest = parent._replace(earlier=tuple(child.label for child in children[since:done]))
            yield parent, children[done - 1], rest
            parent = rest
        yield parent, *children[-2:]
