"""`syntagma backup` and `syntagma restore`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import print_line
from app.cli.session import local_backend
from app.services import backup
from app.services.backend import Backend
from app.settings import Settings


def back_up(file: Annotated[Path, typer.Argument(dir_okay=False)]) -> None:
    """Save the database and every stored file as one zip. Servers can keep running."""
    with local_backend() as backend:
        contents = backup.back_up(backend, file)
    print_line(f"saved {contents.rows:,} rows and {contents.files:,} files to {file}")


def restore(file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)]) -> None:
    """Load a backup into a new installation, on either database."""
    with closing(Backend.open(Settings())) as backend:
        contents = backup.restore(backend, file)
    print_line(f"restored {contents.rows:,} rows and {contents.files:,} files")
