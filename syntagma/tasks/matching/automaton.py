"""Patterns as one Thompson automaton, matched in time linear in the sentence.

Starting again at each word would be quadratic, for `a* b | a` on a row of `a`s. So one pass from
the end notes how far a match can reach from each word and state, and a pass from the start then
follows only paths that are known to succeed.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from syntagma.core.work import checkpoint
from syntagma.tasks.matching.syntax import Chain, Choice, Group, Pattern, Repeat, Step

Edges = Sequence[Mapping[Hashable, Sequence[int]]]
"""For each word, the symbols that start there, each with the places where it can end."""


class Capture(NamedTuple):
    group: str
    first: int
    end: int


class Path(NamedTuple):
    """A match, and how it was made."""

    pattern: int  # its number among those added
    first: int
    end: int
    steps: list[tuple[Hashable, int]]  # each symbol read, with its first word
    captures: list[Capture]


@dataclass
class _State:
    following: list[int]  # in order of preference; empty where a pattern ends
    symbol: Hashable = None  # read on the way to the next state
    opens: bool = False
    closes: str | None = None


class TooManyStatesError(ValueError):
    pass


class Automaton:
    def __init__(self, most_states: int) -> None:
        self._most_states = most_states
        self._states: list[_State] = []
        self._starts: dict[int, tuple[str, int]] = {}  # each with its label and pattern
        self._readers = defaultdict[Hashable, list[int]](list)
        self._before = defaultdict[int, list[int]](list)  # the states that lead here for free
        self._can_end: set[int] = set()

    def __len__(self) -> int:
        return len(self._states)

    def add(self, label: str, pattern: Pattern, symbol_of: Callable[[Step], Hashable]) -> None:
        first_new = len(self._states)
        final = self._add(_State([]))
        start = self._build(pattern, final, symbol_of)
        self._starts[start] = label, len(self._starts)
        for number in range(first_new, len(self._states)):
            state = self._states[number]
            if state.symbol is not None:
                self._readers[state.symbol].append(number)
                continue
            for other in state.following:
                self._before[other].append(number)
        self._can_end.update(self._spread([(0, final)]))

    def _add(self, state: _State) -> int:
        if len(self._states) >= self._most_states:
            raise TooManyStatesError
        self._states.append(state)
        return len(self._states) - 1

    def _build(self, pattern: Pattern, after: int, symbol_of: Callable[[Step], Hashable]) -> int:
        """Add the states that match the pattern and then go to `after`. Return the first."""
        match pattern:
            case Chain(parts):
                for part in reversed(parts):
                    after = self._build(part, after, symbol_of)
                return after
            case Choice(options):
                return self._add(_State([self._build(own, after, symbol_of) for own in options]))
            case Group(name, part):
                inner = self._build(part, self._add(_State([after], closes=name)), symbol_of)
                return self._add(_State([inner], opens=True))
            case Repeat(part, least, most):
                start = self._add(_State([after]))
                if most is None:
                    self._states[start].following.insert(0, self._build(part, start, symbol_of))
                for _ in range(0 if most is None else most - least):
                    start = self._add(_State([self._build(part, start, symbol_of), after]))
                for _ in range(least):
                    start = self._build(part, start, symbol_of)
                return start
        return self._add(_State([after], symbol_of(pattern)))

    def find(self, edges: Edges) -> Iterator[Path]:
        """Each label's leftmost longest matches. Of patterns that tie, the first wins."""
        reach = self._reach(edges)
        free_from: dict[str, int] = {}
        for first, live in enumerate(reach):
            for start in sorted(self._starts.keys() & live.keys(), key=lambda s: (-live[s], s)):
                label, pattern = self._starts[start]
                if first >= free_from.get(label, 0):
                    free_from[label] = live[start]
                    path = Path(pattern, first, live[start], [], [])
                    self._follow(path, start, edges, reach)
                    yield path

    def _reach(self, edges: Edges) -> list[dict[int, int]]:
        """For each word and state, the furthest end of a match that reads at least that word."""
        checkpoint()
        reach: list[dict[int, int]] = [{} for _ in range(len(edges) + 1)]
        for at in reversed(range(len(edges))):
            found = [
                (furthest, state)
                for symbol in edges[at].keys() & self._readers.keys()  # walks the smaller
                for state in self._readers[symbol]
                for end in edges[at][symbol]
                if (furthest := self._furthest(reach, end, self._states[state].following[0]))
            ]
            if found:
                checkpoint()
                reach[at] = self._spread(found)
        return reach

    def _furthest(self, reach: list[dict[int, int]], at: int, state: int) -> int:
        return reach[at].get(state) or (at if state in self._can_end else 0)

    def _spread(self, seeds: list[tuple[int, int]]) -> dict[int, int]:
        """Give each state the greatest value among the seeds that it leads to for free."""
        values: dict[int, int] = {}
        for value, seed in sorted(seeds, reverse=True):
            pending = [seed]
            while pending:
                if (state := pending.pop()) not in values:
                    values[state] = value
                    pending += self._before.get(state, ())
        return values

    def _follow(self, path: Path, state: int, edges: Edges, reach: list[dict[int, int]]) -> None:
        """Fill in the preferred path among those that reach its end."""
        checkpoint()
        at, opened = path.first, []
        while True:
            for walk in self._free_walks(state):
                last = self._states[walk[-1]]
                ends = [
                    end
                    for end in (edges[at].get(last.symbol, ()) if at < path.end else ())
                    if self._furthest(reach, end, last.following[0]) == path.end
                ]
                if ends or (at == path.end and not last.following):
                    break
            for passed in map(self._states.__getitem__, walk):
                if passed.opens:
                    opened.append(at)
                elif passed.closes and (first := opened.pop()) < at:
                    path.captures.append(Capture(passed.closes, first, at))
            if not ends:
                return
            path.steps.append((last.symbol, at))
            state, at = last.following[0], max(ends)

    def _free_walks(self, start: int) -> Iterator[list[int]]:
        """Each way to a state that reads or ends, by preference. The list is reused."""
        seen: set[int] = set()
        walk: list[int] = []
        pending = [(start, 0)]
        while pending:
            number, depth = pending.pop()
            if number not in seen:
                seen.add(number)
                walk[depth:] = [number]
                state = self._states[number]
                if state.symbol is None and state.following:
                    pending += [(other, depth + 1) for other in reversed(state.following)]
                else:
                    yield walk
