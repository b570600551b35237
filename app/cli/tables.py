"""Run an operation over the rows of a table: print each result, or add them as columns."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import orjson

from app.cli.output import print_json, print_line, print_notice, print_warnings, progress_bar
from app.cli.table_output import Output
from app.services.backend import Backend
from app.services.operations.result_columns import EMPTY_TEXT, ResultColumns, row_fault
from app.services.operations.row_results import row_results
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import AnyOperation, Options
from syntagma.core.serialising import to_json
from syntagma.core.work import batched
from syntagma.formats.options import Format
from syntagma.formats.reading import RowError, listed
from syntagma.formats.roundtrip.inputs import Inputs, Wanted
from syntagma.formats.roundtrip.table import Role, Row, Table
from syntagma.formats.roundtrip.writer import WriteOptions
from syntagma.formats.roundtrip.writing import writer_for

_BATCH_ROWS = 250  # few enough for the progress bar to move under a slow model
_BATCH_CHARS = 200_000

Result = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """An operation with its exact model and options."""

    backend: Backend
    operation: AnyOperation
    model: str | None
    options: Options

    def print_result(self, place: str, result: Result, *, as_json: bool, **fields: Any) -> None:
        if as_json:
            models = {"models": self.options.models()} if self.options.models() else {}
            print_json({"model": self.model, **models, **fields, **result})
        elif "error" in result:
            print_line("")  # so that each row still has its line
            print_notice("error", f"{place}: {row_fault(result['error']['detail'])}")
        else:
            print_line(self.operation.plain(result))
            print_warnings(f"{place}: {warning}" for warning in result["warnings"])


def wanted_by(operation: AnyOperation, columns: Iterable[str]) -> Wanted:
    if not operation.records:
        return Wanted(choices=tuple(columns))
    record = operation.records.type
    return Wanted(record._fields, tuple(columns), len(record._field_defaults))


class TableRun:
    def __init__(self, run: Run, table: Table, wanted: Wanted) -> None:
        self._run, self._table = run, table
        self._is_lines = table.reading.format is Format.TEXT
        self._inputs = Inputs(table, Wanted(choices=wanted.choices) if self._is_lines else wanted)
        self._failures = 0
        self._first_failure = ""
        self._warned: set[str] = set()
        if not self._is_lines:
            sheet = f" of sheet {table.reading.sheet!r}" if table.reading.sheet else ""
            print_notice("read", f"{listed(self._inputs.titles)} in {_rows(table.count)}{sheet}")
        self._warn()

    def print_results(self, *, as_json: bool) -> None:
        table = self._table
        # In a bare list of texts, a blank line is an empty text.
        is_list = table.header_place is None and len(table.names) == 1
        rows = (
            row._replace(cells=[""]) if row.role is Role.BLANK else row
            for row in table.rows()
            if row.role is Role.DATA or (is_list and row.role is Role.BLANK)
        )
        results = self._results(rows, skips_empty=False, is_quiet=sys.stdout.isatty())
        for index, (row, result) in enumerate(results):
            place = table.reading.where(row.place)
            self._run.print_result(place, result, as_json=as_json, row=index)
        if self._failures:
            raise InvalidInputError(self._failure_summary("could not be analysed"))

    def write(self, output: Output, options: WriteOptions, folder: Path, *, as_json: bool) -> None:
        writer = writer_for(self._table, options)
        with (folder / "cells").open("w+b") as spool:
            columns = ResultColumns(self._run.operation, writer, spool, with_json=as_json)
            for _, result in self._results(self._table.data(), skips_empty=True, is_quiet=False):
                columns.add(orjson.loads(to_json(result)))
            with progress_bar() as bar, output.open(folder) as file:
                bar.add_task("writing", total=None)
                names = columns.write(file)
        self._warn()
        if self._failures:
            print_warnings([self._failure_summary(f"got an error, in {names[-1]}")])
        models = self._run.options.models().values() or [self._run.model]
        by = f", by {', '.join(filter(None, models))}" if any(models) else ""
        print_notice("wrote", f"{_rows(self._table.count)} to {output}{by}, adding {listed(names)}")

    def _results(
        self, rows: Iterable[Row], *, skips_empty: bool, is_quiet: bool
    ) -> Iterator[tuple[Row, Result]]:
        run, total, done = self._run, self._table.count, 0
        read = ((row, self._read(row, skips_empty)) for row in rows)
        with progress_bar(hidden=is_quiet) as bar:
            task = bar.add_task("", total=total)
            for batch in batched(read, _BATCH_CHARS, lambda own: len(own[1]), _BATCH_ROWS):
                inputs = [own for _, own in batch if isinstance(own, str)]
                found = row_results(
                    run.backend, run.operation, run.model, run.options, inputs, done
                )
                for row, own in batch:
                    result = next(found) if isinstance(own, str) else own
                    if "error" in result:
                        self._note_failure(row, result["error"]["detail"])
                    yield row, result
                done += len(batch)
                bar.update(task, completed=done, description=f"{done:,} of {_rows(total)}")

    def _read(self, row: Row, skips_empty: bool) -> str | Result:
        """The row's input as a line, or its result if there is nothing to run."""
        try:
            texts = self._inputs.of(row)
        except RowError as error:
            return {"error": {"code": InvalidInputError.code, "detail": str(error)}}
        if skips_empty and not any(map(str.strip, texts)):
            return EMPTY_TEXT
        records = self._run.operation.records
        if self._is_lines or not records:
            return texts[0]
        return to_json(dict(zip(records.type._fields, texts, strict=False))).decode()

    def _note_failure(self, row: Row, detail: str) -> None:
        self._failures += 1
        if self._failures == 1:
            self._first_failure = f"{self._table.reading.where(row.place)}. {row_fault(detail)}"

    def _failure_summary(self, what: str) -> str:
        return f"{_rows(self._failures)} {what}. The first: {self._first_failure}"

    def _warn(self) -> None:
        warnings = self._table.reading.warnings
        print_warnings(warning for warning in warnings if warning not in self._warned)
        self._warned.update(warnings)


def _rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
