"""Printing. Results go to standard output; progress, warnings and errors to standard error."""

import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from syntagma.core.plain import scalars as scalars
from syntagma.core.plain import shown as shown
from syntagma.core.serialising import to_json


def console(*, stderr: bool = False) -> Console:
    # No markup or emoji codes: users' text is printed as they wrote it.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_line(text: str) -> None:
    sys.stdout.write(text + "\n")


def print_json(value: object) -> None:
    print_line(to_json(value).decode())


def print_notice(kind: str, text: str) -> None:
    console(stderr=True).print(f"{kind}: {text}", soft_wrap=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_notice("warning", warning)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=None, pad_edge=False)
    for name in header:
        table.add_column(name, overflow="fold")
    for row in rows:
        table.add_row(*map(shown, row))
    console().print(table)


def progress_bar(*, hidden: bool = False) -> Progress:
    errors = console(stderr=True)
    return Progress(
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=errors,
        transient=True,
        redirect_stdout=False,
        disable=hidden or not errors.is_terminal,
    )
