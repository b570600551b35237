"""One command for each operation, over texts, the lines of a file or the rows of a table."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app.cli.flags import Command, JsonFlag, validated, with_flags
from app.cli.output import progress_bar
from app.cli.session import local_backend
from app.cli.sources import Source
from app.cli.table_output import STANDARD_OUTPUT, Output
from app.cli.tables import Run, TableRun, wanted_by
from app.services.operations.running import (
    in_batches,
    measure_batch,
    pin_models,
    resolve_model,
    run_operation,
)
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import AnyOperation, Options
from syntagma.formats.options import Format, ReadOptions
from syntagma.formats.roundtrip.table import Table
from syntagma.formats.roundtrip.writer import WriteOptions

_TableFormat = Literal["csv", "tsv", "xlsx", "jsonl", "json", "parquet"]
_InputFormat = Literal["text", _TableFormat]


def _table_flag(explanation: str, *names: str) -> Any:
    return typer.Option(*names, help=explanation, rich_help_panel="Tables", show_default=False)


def operation_command(operation: AnyOperation) -> Command:
    texts, line, columns = "texts", "one text", "The column of texts"
    if operation.records:
        fields = ", ".join(operation.records.type._fields)
        texts, line = f"the fields ({fields})", "fields between tabs"
        columns = f"Give it once for each of {fields}: the column"
    source_help = (
        f"A table, a file with {line} on each line, or {texts} in quotes. Default: standard input."
    )

    def run(
        file: Annotated[
            list[str] | None, typer.Argument(help=source_help, metavar="FILE | TEXT")
        ] = None,
        *,
        model: Annotated[str | None, typer.Option(help="name, name@3 or name@alias.")] = None,
        text: Annotated[
            bool, typer.Option("--text", help="The arguments are texts, and name no file.")
        ] = False,
        whole: Annotated[bool, typer.Option(help="Read the input as one text.")] = False,
        encoding: Annotated[str | None, typer.Option(help="Default: detected.")] = None,
        as_json: JsonFlag = False,
        column: Annotated[
            list[str] | None, _table_flag(f"{columns}, by name, dotted path or number from 1.")
        ] = None,
        output: Annotated[
            Path | None,
            _table_flag("Write the table here, with columns added.", "--output", "-o"),
        ] = None,
        output_format: Annotated[
            _TableFormat | None, _table_flag("Default: by the output's name.")
        ] = None,
        input_format: Annotated[
            _InputFormat | None, _table_flag("Of the input; `text` is lines.", "--format")
        ] = None,
        sheet: Annotated[str | None, _table_flag("By name, or by number from 1.")] = None,
        json_key: Annotated[str | None, _table_flag("The key that holds the rows.")] = None,
        delimiter: Annotated[str | None, _table_flag("A character, or `tab`.")] = None,
        quoting: Annotated[bool | None, _table_flag("Whether quotes enclose cells.")] = None,
        header: Annotated[bool | None, _table_flag("Whether a row names the columns.")] = None,
        header_line: Annotated[int | None, _table_flag("The line that names them.")] = None,
        decimal_mark: Annotated[
            Literal["point", "comma"] | None, _table_flag("Of the numbers in CSV and TSV.")
        ] = None,
        escape_formulas: Annotated[
            bool, _table_flag("In CSV and TSV, put ' before a text that starts like a formula.")
        ] = True,
        options: Options,
    ) -> None:
        layout = {
            "sheet": sheet,
            "json_key": json_key,
            "delimiter": delimiter,
            "quoting": quoting,
            "header": header,
            "header_line": header_line,
            "decimal_mark": decimal_mark,
        }
        source = Source.of(
            operation,
            file or [],
            wanted_by(operation, column or ()),
            validated(ReadOptions, {"format": input_format, "encoding": encoding, **layout}),
            is_text=text,
        )
        output = output or (STANDARD_OUTPUT if output_format else None)
        if whole and (output or source.is_described):
            raise InvalidInputError("--whole reads one text, so it goes with no flag for tables.")
        chosen = Format(output_format) if output_format else None
        target = Output.checked(output, chosen, source.path) if output else None
        with local_backend() as backend, backend.scratch.folder() as folder:
            version = resolve_model(backend, operation, model)
            pinned = version.model if version else None
            own = Run(backend, operation, pinned, pin_models(backend, options))
            with source.opened(folder, as_table=target is not None, whole=whole) as opened:
                if not isinstance(opened, Table):
                    _print_lines(own, opened, as_json=as_json)
                elif target is None:
                    TableRun(own, opened, source.wanted).print_results(as_json=as_json)
                else:
                    writing = WriteOptions(target.format_for(opened), escape_formulas, decimal_mark)
                    rows = TableRun(own, opened, source.wanted)
                    rows.write(target, writing, folder, as_json=as_json)

    run.__doc__ = operation.summary
    return with_flags(operation.options, "Options of the operation")(run)


def _print_lines(run: Run, lines: Iterable[tuple[int, str]], *, as_json: bool) -> None:
    backend, operation = run.backend, run.operation
    with progress_bar(hidden=sys.stdout.isatty()) as bar:
        task = bar.add_task("", total=None)
        done = 0
        for batch in in_batches(backend.settings, _inputs(operation, lines)):
            measure_batch(backend.settings, batch)
            outcome = run_operation(backend, operation, run.model, batch, run.options, done)
            for result in outcome.results:
                done += 1
                run.print_result(f"line {done}", result, as_json=as_json)
            bar.update(task, description=f"{done:,} lines")


def _inputs(operation: AnyOperation, lines: Iterable[tuple[int, str]]) -> Iterator[Any]:
    for number, line in lines:
        try:
            yield operation.records.read(line) if operation.records else line
        except InvalidInputError as error:
            raise InvalidInputError(f"Line {number}: {error.detail}") from None
