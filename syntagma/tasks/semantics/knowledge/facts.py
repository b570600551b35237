"""Ground facts, indexed by each of their arguments."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

from syntagma.tasks.semantics.logic.limits import Steps
from syntagma.tasks.semantics.logic.terms import Application, Constant, Individual, Term

Row = tuple[Individual, ...]
Pattern = tuple[Individual | None, ...]  # None matches anything


class Predicate(NamedTuple):
    name: str
    arity: int


Fact = tuple[Predicate, Row]


def predicate_of(term: Term) -> Predicate | None:
    """The predicate of an atomic formula. A bare name is one without arguments."""
    head, arity = (term.head, len(term.arguments)) if isinstance(term, Application) else (term, 0)
    if isinstance(head, Constant) and isinstance(head.value, str):
        return Predicate(head.value, arity)
    return None


class Source(Protocol):
    def match(self, predicate: Predicate, pattern: Pattern, steps: Steps) -> list[Row]: ...


class Facts:
    def __init__(self) -> None:
        # Dictionaries serve as sets that keep their order, so that work and proofs are repeatable.
        self.rows: dict[Predicate, dict[Row, None]] = {}
        self.individuals: dict[Individual, None] = {}
        self._index: dict[tuple[Predicate, int, Individual], list[Row]] = {}

    def add(self, predicate: Predicate, row: Row) -> bool:
        """Returns whether the fact is new."""
        rows = self.rows.setdefault(predicate, {})
        if row in rows:
            return False
        rows[row] = None
        for position, individual in enumerate(row):
            self.individuals[individual] = None
            self._index.setdefault((predicate, position, individual), []).append(row)
        return True

    def match(self, predicate: Predicate, pattern: Pattern, steps: Steps) -> list[Row]:
        rows: Collection[Row] = self.rows.get(predicate, ())
        given = [(position, value) for position, value in enumerate(pattern) if value is not None]
        if len(given) == len(pattern):
            row = tuple([value for _, value in given])
            return [row] if row in rows else []
        if given:
            rows = min((self._index.get((predicate, *each), ()) for each in given), key=len)
        steps.spend(len(rows) // 8)
        if len(given) < 2:
            return list(rows)
        return [row for row in rows if all(row[position] == value for position, value in given)]
