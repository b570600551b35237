"""Starts the `syntagma` command, even where the user's own package `app` would hide ours."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def main() -> None:
    if sys.argv[1:] == ["--version"]:  # before the service's imports, which take seconds
        from syntagma import __version__

        sys.stdout.write(f"syntagma {__version__}\n")
        return
    home = Path(__file__).resolve().parent

    def hides_ours(entry: str) -> bool:
        return bool(PathFinder.find_spec("app", [entry])) and Path(entry).resolve() != home

    sys.path.sort(key=hides_ours)
    from app.cli.main import main as run

    run()
