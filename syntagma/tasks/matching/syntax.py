"""The parts of a pattern. `notation.py` reads them from text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Condition:
    """One of a word's values for the attribute is among `values`, or passes `regex`."""

    attribute: str
    values: frozenset[str]
    regex: Callable[[str], bool] | None = None
    negated: bool = False


@dataclass(frozen=True)
class Arc:
    """A dependent of the word, or its head, passes a test."""

    to_head: bool
    relations: frozenset[str]  # empty: any
    target: "WordTest"
    group: str | None = None
    negated: bool = False


@dataclass(frozen=True, eq=False)
class WordTest:
    conditions: tuple[Condition, ...] = ()
    arcs: tuple[Arc, ...] = ()

    def with_targets(self) -> Iterator["WordTest"]:
        yield self
        for arc in self.arcs:
            yield from arc.target.with_targets()


@dataclass(frozen=True)
class Literal:
    """Words as they are written, however the tokenizer splits them."""

    text: str


@dataclass(frozen=True)
class Spelling:
    """A run of words whose characters pass `regex`, however the tokenizer splits them."""

    regex: Callable[[str], bool]
    crosses_spaces: bool


@dataclass(frozen=True)
class Reference:
    """A whole span: a match of another label, an entity, a value or a noun phrase."""

    name: str


@dataclass(frozen=True)
class Chain:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Choice:
    options: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repeat:
    part: "Pattern"
    least: int
    most: int | None


@dataclass(frozen=True)
class Group:
    name: str
    part: "Pattern"


Step = WordTest | Literal | Spelling | Reference
Pattern = Step | Chain | Choice | Repeat | Group


def parts_of(pattern: Pattern) -> tuple[Pattern, ...]:
    match pattern:
        case Chain(parts) | Choice(parts):
            return parts
        case Repeat(part) | Group(_, part):
            return (part,)
    return ()


def steps_of(pattern: Pattern) -> Iterator[Step]:
    if isinstance(pattern, Step):
        yield pattern
    for part in parts_of(pattern):
        yield from steps_of(part)


def size_of(step: Step) -> int:
    """A word test counts each of its conditions, and those at the ends of its arcs."""
    tests = step.with_targets() if isinstance(step, WordTest) else ()
    return sum(len(test.conditions) or 1 for test in tests) or 1


def group_counts(pattern: Pattern) -> dict[str, int]:
    """Each group's name, with a number over 1 if it can capture several spans in one match."""
    counts: dict[str, int] = {}
    if isinstance(pattern, WordTest):
        arcs = (arc for test in pattern.with_targets() for arc in test.arcs)
        inner = [{arc.group: 1} for arc in arcs if arc.group]
    else:
        inner = [group_counts(part) for part in parts_of(pattern)]
    if isinstance(pattern, Group):
        inner.append({pattern.name: 1})
    if isinstance(pattern, Repeat) and pattern.most != 1:
        inner *= 2
    for own in inner:
        for name, count in own.items():
            before = counts.get(name, 0)
            counts[name] = max(before, count) if isinstance(pattern, Choice) else before + count
    return counts
