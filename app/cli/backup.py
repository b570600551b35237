"""`syntagma backup` and `syntagma restore`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import print_line, print_notice, print_warnings
from app.cli.session import local_backend
from app.services.admin import backup
from app.services.backend import Backend
from app.settings import Settings


def back_up(file: Annotated[Path, typer.Argument(dir_okay=False)]) -> None:
    """Save the database and every stored file as one zip. Servers can keep running.

    If a stored file is damaged, the rest is saved and the exit status is 1.
    """
    with local_backend() as backend:
        contents = backup.back_up(backend, file)
    print_line(f"saved {contents.rows:,} rows and {contents.files:,} files to {file}")
    for detail in contents.damaged:
        print_notice("error", detail)
    if contents.damaged:
        raise typer.Exit(1)


def restore(file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)]) -> None:
    """Load a backup into a new installation, on either database."""
    with closing(Backend.open(Settings())) as backend:
        contents = backup.restore(backend, file)
    print_line(f"restored {contents.rows:,} rows and {contents.files:,} files")
    print_warnings(f"A file is not in the backup. {detail}" for detail in contents.damaged)
