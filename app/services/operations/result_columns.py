"""The columns that an operation adds to a table."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import IO, Any

import orjson

from syntagma.catalog import OPERATIONS
from syntagma.core.operation import AnyOperation
from syntagma.core.result_cells import result_cells
from syntagma.core.serialising import to_json
from syntagma.formats.roundtrip.table import Extended
from syntagma.formats.roundtrip.writer import Writer

EMPTY_TEXT = {"warnings": ["The text is empty."]}
"""In place of a result: a blank review is not a neutral one."""

_PLACE_IN_BATCH = re.compile(r"^\w+\[0\]: it")


class ResultColumns:
    """Cells wait in a file, since the columns are known only when every row has its result."""

    def __init__(
        self, operation: AnyOperation, writer: Writer, spool: IO[bytes], *, with_json: bool = False
    ) -> None:
        self._operation, self._writer, self._spool = operation, writer, spool
        self._with_json = with_json
        self._steps = {own.key: own for own in OPERATIONS.values()}
        self._places: dict[str, int] = {}

    def add(self, result: Mapping[str, Any]) -> None:
        """The next row's result, as it is in JSON, or its `error`."""
        cells: list[Any] = []
        error = result["error"]["detail"] if "error" in result else None
        has_fields = not error and len(result) > 1
        for name, value in self._cells(result) if has_fields else ():
            place = self._places.setdefault(name, len(self._places))
            cells += [None] * (place + 1 - len(cells))
            cells[place] = value
        whole = [to_json(result).decode() if has_fields else None] if self._with_json else []
        warnings = " ".join(result.get("warnings", ())) or None
        self._spool.write(to_json([cells, [*whole, warnings, error and row_fault(error)]]) + b"\n")

    def write(self, file: IO[bytes]) -> list[str]:
        """Write the table. Returns the names of the new columns."""
        last = [*(["json"] if self._with_json else []), "warnings", "error"]
        names = [*self._places, *(f"{self._operation.key}_{name}" for name in last)]
        names = _unused(names, self._writer.table.keys)
        self._writer.write(Extended(self._writer.table, names, self._values, len(names) - 2), file)
        return names

    def _values(self) -> Iterator[list[Any]]:
        self._spool.seek(0)
        for line in self._spool:
            cells, last = orjson.loads(line)
            yield cells + [None] * (len(self._places) - len(cells)) + last

    def _cells(self, result: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        parts = [(self._operation, result)]
        if self._operation.name == "analyze":
            parts = [(self._steps[key], own) for key, own in result.items() if key != "warnings"]
        for operation, own in parts:
            yield from result_cells(operation, own, keeps_lists=self._writer.has_lists)


def row_fault(detail: str) -> str:
    """An error's message, for someone who sent no batch."""
    detail = _PLACE_IN_BATCH.sub("the text", detail)
    return detail[:1].upper() + detail[1:] if detail.startswith(("the ", "a ", "this ")) else detail


def _unused(names: list[str], taken: list[str]) -> list[str]:
    """The same number is put after every name if any is taken, so that one run's columns match."""
    known = {name.strip().casefold() for name in taken}
    endings = (f"_{number}" if number > 1 else "" for number in count(1))
    ending = next(own for own in endings if known.isdisjoint((n + own).casefold() for n in names))
    return [name + ending for name in names]
