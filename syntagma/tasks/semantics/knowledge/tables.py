"""Turns tables into facts: `table(key)` for each row, and `column(key, value)` for each cell."""

import math
import re
from collections.abc import Mapping
from typing import Any

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked
from syntagma.tasks.semantics.knowledge.definition import Table, located
from syntagma.tasks.semantics.knowledge.facts import Facts, Predicate
from syntagma.tasks.semantics.logic.reading import read_number
from syntagma.tasks.semantics.logic.terms import Individual
from syntagma.text.normalize import normalize

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?")  # a code such as 007 stays text


class Tables:
    """Adds the tables to `facts`, and keeps what their individuals are called."""

    def __init__(self, tables: Mapping[str, Table], facts: Facts) -> None:
        self._tables, self._facts = tables, facts
        self.labels: dict[Individual, Individual] = {}
        self.words: dict[tuple[str, Individual], None] = {}  # a symbol, and what one word means
        for name, table in tables.items():
            with located(f"tables.{name}"):
                self._add_table(name, table)

    def _add_table(self, name: str, table: Table) -> None:
        rows = [_cells(table, row, number) for number, row in enumerate(table.rows)]
        columns = list(dict.fromkeys([*table.columns, *(column for row in rows for column in row)]))
        self._check_columns(table, columns)
        key = table.key or columns[:1]
        kind = Predicate(_identifier(name), 1)
        predicates = {column: _identifier(column) for column in columns}
        self._facts.rows.setdefault(kind, {})
        for number, row in enumerate(checked(rows)):
            with located(f"rows[{number}]"):
                cells = {column: self._values(table, column, cell) for column, cell in row.items()}
                subject = self._subject(name, table, key, cells)
            self._facts.add(kind, (subject,))
            for column, values in cells.items():
                if isinstance(row[column], bool):
                    self._facts.rows.setdefault(Predicate(predicates[column], 1), {})
                    if row[column]:
                        self._facts.add(Predicate(predicates[column], 1), (subject,))
                for value in values:
                    self._facts.add(Predicate(predicates[column], 2), (subject, value))
                    for symbol in table.words.get(column, ()):
                        self.words[symbol, subject if column == table.label else value] = None

    def _check_columns(self, table: Table, columns: list[str]) -> None:
        named = [*table.key, *table.references, *table.text, *table.words, table.label]
        for column in filter(None, named):
            if column not in columns:
                listed = ", ".join(columns[:30])
                raise InvalidInputError(f"There is no column {column!r}. Choose from: {listed}.")
        for column, other in table.references.items():
            if other not in self._tables:
                raise InvalidInputError(f"{column!r} refers to {other!r}, which is not a table.")

    def _subject(
        self, name: str, table: Table, key: list[str], cells: Mapping[str, list[Individual]]
    ) -> Individual:
        if not key or any(len(cells.get(column, ())) != 1 for column in key):
            raise InvalidInputError(f"It needs one value for its key: {', '.join(key)}.")
        parts = [cells[column][0] for column in key]
        if table.label is None and len(parts) == 1:
            return parts[0]
        # The table's name keeps customer 7 apart from order 7, and from the number 7.
        subject = ":".join(map(str, [name, *parts]))
        if labels := cells.get(table.label or ""):
            self.labels[subject] = labels[0]
        return subject

    def _values(self, table: Table, column: str, cell: Any) -> list[Individual]:
        values: list[Individual] = []
        for item in cell if isinstance(cell, list) else [cell]:
            value = normalize(item).strip() if isinstance(item, str) else item
            if value is None or value == "" or isinstance(value, bool):
                continue
            if not isinstance(value, str | int | float) or _is_out_of_range(value):
                raise InvalidInputError(f"{column!r} must hold text, a number or a list of them.")
            if column in table.text:
                value = str(value)
            elif isinstance(value, str) and _NUMBER.fullmatch(value):
                value = read_number(value)
            other = table.references.get(column)
            values.append(f"{other}:{value}" if other and self._tables[other].label else value)
        return values


def _is_out_of_range(value: Individual) -> bool:
    return not isinstance(value, str) and not -math.inf < value < math.inf


def _cells(table: Table, row: Any, number: int) -> dict[str, Any]:
    if isinstance(row, dict):
        return row
    cells = row if isinstance(row, list) else [row]
    if len(cells) != len(table.columns):
        raise InvalidInputError(
            f"rows[{number}] has {len(cells)} cells, but `columns` names {len(table.columns)}. "
            "Quote a cell that holds a comma."
        )
    return dict(zip(table.columns, cells, strict=True))


def _identifier(heading: str) -> str:
    """`Unit price` becomes `Unit_price`, which a formula can name without quotes."""
    return "_".join(re.findall(r"\w+(?:-\w+)*", normalize(heading))) or heading
