"""The `syntagma` command."""

import io
import sys
from typing import Annotated

import typer
from pydantic import ValidationError

from app import __version__
from app.cli import backup, indexing, jobs, keys, registry, search, serve, training
from app.cli.flags import Command
from app.cli.operations import operation_command
from app.cli.output import print_line, print_notice
from app.settings import Settings
from app.storage.disk_faults import disk_fault
from syntagma.catalog import OPERATIONS
from syntagma.core.errors import DiskFullError, StorageFaultError, SyntagmaError

_COMMANDS: dict[str, dict[str, Command]] = {
    "Server": {
        "serve": serve.serve,
        "worker": serve.worker,
        "backup": backup.back_up,
        "restore": backup.restore,
    },
    "Registry": {
        "train": training.train,
        "evaluate": training.evaluate,
        "mistakes": jobs.mistakes,
        "follow": jobs.follow,
        "algorithms": training.algorithms,
        "models": registry.list_models,
        "promote": registry.promote,
        "rollback": registry.rollback,
        "export": registry.export_model,
        "import": registry.import_model,
        "collect": registry.collect,
    },
    "Search": dict[str, Command](index=indexing.index, search=search.search, ask=search.ask),
    "Operations": {own.command: operation_command(own) for own in OPERATIONS.values()},
}

cli = typer.Typer(
    help="A self-hosted NLP service. Settings come from SYNTAGMA_* environment variables.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for panel, commands in _COMMANDS.items():
    for name, command in commands.items():
        cli.command(name, rich_help_panel=panel)(command)
cli.add_typer(keys.cli, name="keys", rich_help_panel="Server")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print_line(f"syntagma {__version__}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_print_version)
    ] = False,
) -> None:
    pass


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a pipe on Windows would get a code page
    try:
        _check_settings()
        cli(prog_name="syntagma")
    except Exception as error:
        if (message := _explained(error)) is None:
            raise
        print_notice("error", message)
        sys.exit(1)


def _explained(error: Exception) -> str | None:
    """None for a bug, which deserves its traceback."""
    fault = disk_fault(error)
    if isinstance(error, OSError) and not isinstance(fault, DiskFullError):
        return str(error)  # it names the file
    if isinstance(known := fault or error, StorageFaultError):
        return f"{known.code}: {known.detail}"
    return str(error) if isinstance(error, SyntagmaError) else None


def _check_settings() -> None:
    try:
        Settings()
    except ValidationError as error:
        fault = error.errors()[0]
        raise SyntagmaError(f"SYNTAGMA_{str(fault['loc'][0]).upper()}: {fault['msg']}.") from None
