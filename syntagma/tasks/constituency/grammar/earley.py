"""Earley's (1970) algorithm with one word of lookahead, giving a packed forest.

Predictions are not items: a position only lists the symbols that may start there, and a rule is
opened once its first non-empty child is complete. Empty children are skipped as by Aycock and
Horspool (2002).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checkpoint
from syntagma.numeric.derivations import Edge, Node
from syntagma.tasks.constituency.grammar.grammar import Grammar, Prefix, closure
from syntagma.tasks.constituency.grammar.notation import TERMINAL

MAX_WORK = 1_500_000  # steps for one sentence: a few seconds
WORK_A_WORD = 5_000  # about five times what the ATIS grammar needs


class Budget:
    """The steps that a batch may take. Each word earns some back, but only so many."""

    def __init__(self) -> None:
        self._left = MAX_WORK

    def earn(self, words: int) -> None:
        self._left = min(self._left + words * WORK_A_WORD, MAX_WORK)

    def spend(self, steps: int) -> None:
        checkpoint()
        self._left -= steps
        if self._left < 0:
            raise InvalidInputError(
                f"Parsing needs more than {MAX_WORK:,} steps with this grammar. Send shorter or "
                "fewer sentences, or make the grammar less ambiguous.",
                code="work_limit",
            )


@dataclass(slots=True)
class _Column:
    """What ends at one position. Items and symbols are keyed with their start."""

    items: dict[tuple[Prefix, int], list[int]] = field(default_factory=dict)  # last child's starts
    symbols: dict[tuple[str, int], list[Prefix]] = field(default_factory=dict)  # their rules
    waiting: dict[str, list[tuple[Prefix, int]]] = field(default_factory=lambda: defaultdict(list))
    predicted: set[str] = field(default_factory=set)


class Chart:
    """`read` is how many words begin some sentence of the grammar."""

    def __init__(self, grammar: Grammar, terminals: Sequence[str], budget: Budget) -> None:
        self._grammar, self._terminals = grammar, terminals
        self.spend = budget.spend
        self._columns: list[_Column] = []
        for position, word in enumerate([*terminals, None]):
            self.read = position
            ahead = grammar.can_begin_with(word) if word else set()
            self._columns.append(self._column(position, ahead))
            self.spend(len(ahead) + sum(len(grammar.openings.get(s, ())) for s in ahead) // 4)
            if word not in self._columns[-1].predicted:
                break

    @property
    def root(self) -> Node | None:
        start, end = self._grammar.start, len(self._terminals)
        return (
            (start, 0, end)
            if self.read == end and (start, 0) in self._columns[end].symbols
            else None
        )

    def expected(self) -> list[str]:
        """The words that could follow those that were read."""
        predicted = self._column(self.read, None).predicted
        return sorted(s.removeprefix(TERMINAL) for s in predicted if s.startswith(TERMINAL))

    def edges(self, node: Node) -> list[Edge]:
        """The ways to build a symbol or a prefix over a span, each with its own log10 weight."""
        what, start, end = node
        if isinstance(what, Prefix):
            if what.shorter is None:
                return [(0.0, ())]
            splits = [end] if start == end else self._columns[end].items[what, start]
            is_word = what.last.startswith(TERMINAL)
            return [
                (0.0, ((what.shorter, start, at), at if is_word else (what.last, at, end)))
                for at in splits
            ]
        rules = (
            self._grammar.empty_ends[what]
            if start == end
            else self._columns[end].symbols[what, start]
        )
        return [(rule.log10_prob or 0.0, (what, (rule, start, end), None)) for rule in rules]

    def _column(self, end: int, ahead: set[str] | None) -> _Column:
        """Complete all that ends here. Only what can go on with a symbol of `ahead` is kept."""
        column = _Column()
        agenda = self._continuations(self._terminals[end - 1], end - 1) if end else []
        while agenda:
            prefix, start, split = agenda.pop()
            if splits := column.items.get((prefix, start)):
                splits.append(split)
                continue
            following = prefix.longer.keys() if ahead is None else ahead & prefix.longer.keys()
            if not following and prefix.log10_prob is None and not prefix.skips:
                continue
            column.items[prefix, start] = [split]
            self.spend(3 + len(prefix.longer) // 4 + len(following) + len(prefix.skips))
            for symbol in following:
                column.waiting[symbol].append((prefix.longer[symbol], start))
            agenda += [(longer, start, end) for longer in prefix.skips]
            if prefix.log10_prob is not None:
                rules = column.symbols.setdefault((prefix.parent, start), [])
                rules.append(prefix)
                if len(rules) == 1:
                    agenda += self._continuations(prefix.parent, start)

        def corners(symbol: str) -> set[str]:
            found = self._grammar.left_corners.get(symbol, set())
            return found if ahead is None else found & ahead

        column.predicted = closure(column.waiting if end else [self._grammar.start], corners)
        return column

    def _continuations(self, symbol: str, start: int) -> list[tuple[Prefix, int, int]]:
        """The items that a complete symbol advances or opens."""
        column = self._columns[start]
        waiting, openings = column.waiting.get(symbol, ()), self._grammar.openings.get(symbol, ())
        self.spend(len(waiting) + len(openings))
        advanced = [(prefix, origin, start) for prefix, origin in waiting]
        return advanced + [(p, start, start) for p in openings if p.parent in column.predicted]
