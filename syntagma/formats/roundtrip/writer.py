"""What the writers of all formats share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import IO, ClassVar, Literal

from syntagma.formats.options import Format
from syntagma.formats.roundtrip.table import Extended, Role, Table
from syntagma.formats.tables.workbook import Uncomputed


@dataclass(frozen=True)
class WriteOptions:
    format: Format
    escape_formulas: bool = True
    decimal_mark: Literal["point", "comma"] | None = None


class Writer(ABC):
    """Made before any row is analysed, so that a table that cannot be written costs no work."""

    has_lists: ClassVar[bool] = False  # whether a cell can hold a list or an object
    has_titles: ClassVar[bool] = True

    def __init__(self, table: Table, options: WriteOptions) -> None:
        self.table, self.options = table, options
        self.is_copy = table.path is not None and table.reading.format is options.format

    @abstractmethod
    def write(self, extended: Extended, file: IO[bytes]) -> None: ...

    def report_losses(self) -> None:
        """Warn of what a CSV file or a sheet has that the output will not."""
        table, is_grid = self.table, self.table.sheet or self.table.dialect
        if self.is_copy or not is_grid or (self.has_titles and not table.sheet):
            return
        for row in table.rows():
            if row.role in (Role.TITLE, Role.BLANK) and not self.has_titles:
                table.reading.tally("Titles and blank rows, which were left out", row.place)
            if table.sheet and Uncomputed in map(type, row.cells):
                table.reading.tally("Rows with formulas that have no saved value", row.place)
