"""Where the folders that ship beside the code are."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_CARRIERS = {"models": "syntagma", "migrations": "app"}


def shipped_folder(name: str) -> Path:
    """Find a top-level folder of the repository, which a wheel carries inside a package."""
    installed = _ROOT / _CARRIERS.get(name, "app") / "shipped" / name
    return installed if installed.is_dir() else _ROOT / name
