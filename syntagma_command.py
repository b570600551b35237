"""Starts the `syntagma` command, even where the user's own package `app` would hide ours."""

import sys
from pathlib import Path


def main() -> None:
    home = Path(__file__).resolve().parent

    def hides_ours(entry: str) -> bool:
        folder = Path(entry).resolve()
        return folder != home and ((folder / "app").is_dir() or (folder / "app.py").is_file())

    sys.path.sort(key=hides_ours)
    from app.cli.main import main as run

    run()
