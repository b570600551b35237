"""Freezes the lists of what a release offers: names, commands, settings and algorithms."""

import json

from app.cli.main import cli
from app.nlp.catalog import ALGORITHMS
from app.services.operations.table import OPERATIONS
from app.settings import Settings
from tests.releases.surface import describe_commands, describe_modules


def _settings():
    """Each variable, with a valid value that is not its default."""
    special = {
        "data_dir": "elsewhere",
        "database_url": "sqlite:///elsewhere.db",
        "artifact_url": "memory://artifacts",
        "broker_url": "memory://",
        "log_level": "error",
        "auth_disabled": True,
    }
    values = {name: special.get(name, 77) for name in Settings.model_fields}
    return Settings(**values).environment()


def freeze_surface(frozen):
    surface = {
        "algorithms": [f"{algorithm.task}/{algorithm.name}" for algorithm in ALGORITHMS],
        "operations": {name: operation.default_model for name, operation in OPERATIONS.items()},
        "settings": _settings(),
        "commands": describe_commands(cli),
        "modules": describe_modules(),
    }
    (frozen / "surface.json").write_text(json.dumps(surface, indent=1) + "\n", encoding="utf-8")
