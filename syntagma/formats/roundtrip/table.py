"""A user's table as it stands in its file, and the columns that are added to it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

from syntagma.formats.reading import Reading
from syntagma.formats.tables.delimited import Dialect
from syntagma.formats.tables.header import unique_keys
from syntagma.formats.tables.workbook import Sheet

SAMPLE_ROWS = 100


class Role(Enum):
    TITLE = auto()  # above the header
    HEADER = auto()
    DATA = auto()
    TOTAL = auto()
    BLANK = auto()


class Row(NamedTuple):
    place: int | str
    cells: Sequence[Any]  # it may stop short of the last column
    role: Role = Role.DATA
    fault: str | None = None  # why it cannot be analysed
    source: str | None = None  # the text of a JSON object


@dataclass
class Table:
    """Its rows are read again for each pass, so that none are held in memory."""

    names: list[str]
    rows: Callable[[], Iterator[Row]]
    count: int  # of the rows of data
    reading: Reading
    sample: list[Sequence[Any]] = field(default_factory=list)  # the first rows of data
    header_place: int | None = None  # if the names are one of the rows
    # What a copy in the same format needs:
    path: Path | None = None
    dialect: Dialect | None = None
    sheet: Sheet | None = None

    @property
    def keys(self) -> list[str]:
        return unique_keys(self.names)

    def data(self) -> Iterator[Row]:
        return (row for row in self.rows() if row.role is Role.DATA)


@dataclass(frozen=True)
class Extended:
    table: Table
    names: list[str]  # of the new columns
    values: Callable[[], Iterator[list[Any]]]  # for each row of data
    notes: int | None = None  # the new column in which a writer says what it had to change

    def rows(self) -> Iterator[tuple[Row, list[Any]]]:
        """Each row with its new cells, of which a title, a total or a blank row has none."""
        values = self.values()
        for row in self.table.rows():
            if row.role is Role.DATA:
                yield row, next(values)
            else:
                yield row, list(self.names) if row.role is Role.HEADER else []

    def grid(self) -> Iterator[tuple[Row, list[Any]]]:
        """As `rows`, with a header even if the table has none."""
        if self.table.header_place is None:
            yield Row("the header", self.table.keys, Role.HEADER), list(self.names)
        yield from self.rows()

    def records(self) -> Iterator[tuple[Row, list[Any]]]:
        """As `rows`, for formats that have no place for titles and blank rows."""
        for row, added in self.rows():
            if row.role in (Role.DATA, Role.TOTAL):
                yield row, added or [None] * len(self.names)


def padded(cells: Sequence[Any], width: int) -> list[Any]:
    return [*cells[:width], *[None] * (width - len(cells))]
