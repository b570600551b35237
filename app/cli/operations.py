"""One command for each operation, over a file or standard input."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.flags import Command, JsonFlag, with_flags
from app.cli.output import print_json, print_line, print_warnings, progress_bar
from app.cli.session import local_backend
from app.services.operations.running import (
    in_batches,
    measure_batch,
    pin_models,
    resolve_model,
    run_operation,
)
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import AnyOperation, Options
from syntagma.formats.files.decoding import open_text


def operation_command(operation: AnyOperation) -> Command:
    layout = "one text"
    if operation.records:
        layout = f"{', '.join(operation.records.type._fields)}: between tabs, or as a JSON object"

    def run(
        file: Annotated[
            Path | None, typer.Argument(help=f"Each line is {layout}. Default: standard input.")
        ] = None,
        *,
        model: Annotated[str | None, typer.Option(help="name, name@3 or name@alias.")] = None,
        whole: Annotated[bool, typer.Option(help="Read the input as one text.")] = False,
        encoding: Annotated[str | None, typer.Option(help="Default: detected.")] = None,
        as_json: JsonFlag = False,
        options: Options,
    ) -> None:
        source = sys.stdin.buffer if file is None or str(file) == "-" else file
        with (
            local_backend() as backend,
            open_text(source, encoding=encoding) as text,
            progress_bar(hidden=sys.stdout.isatty()) as bar,
        ):
            version = resolve_model(backend, operation, model)
            pinned = version.model if version else None
            options = pin_models(backend, options)
            models = {"models": options.models()} if options.models() else {}
            lines = [(1, "\n".join(line for _, line in text))] if whole else text
            task = bar.add_task("", total=None)
            done = 0
            for batch in in_batches(backend.settings, _inputs(operation, lines)):
                measure_batch(backend.settings, batch)
                outcome = run_operation(backend, operation, pinned, batch, options, done)
                for result in outcome.results:
                    done += 1
                    if as_json:
                        print_json({"model": pinned, **models, **result})
                    else:
                        print_line(operation.plain(result))
                        print_warnings(f"line {done}: {warning}" for warning in result["warnings"])
                bar.update(task, description=f"{done:,} lines")
            print_warnings(text.warnings)

    run.__doc__ = operation.summary
    return with_flags(operation.options, "Options of the operation")(run)


def _inputs(operation: AnyOperation, lines: Iterable[tuple[int, str]]) -> Iterator[Any]:
    for number, line in lines:
        try:
            yield operation.records.read(line) if operation.records else line
        except InvalidInputError as error:
            raise InvalidInputError(f"Line {number}: {error.detail}") from None
