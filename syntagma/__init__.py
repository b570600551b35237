"""Syntagma as a library: language analysis with no server and no database.

`__all__` lists the public surface: `load`, `Model`, the errors and a function for each operation.
Each is imported when it is first used.
"""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import Any

__version__ = "0.1.0"

# ONNX Runtime reports usage to its maker unless this is set before it is imported.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

_HOMES = {
    **dict.fromkeys(["load", "Model"], "syntagma.loading"),
    **dict.fromkeys(
        ["SyntagmaError", "InvalidInputError", "NotFoundError", "TooLargeError"],
        "syntagma.core.errors",
    ),
}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [*_HOMES, *_operations()]
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    # `from syntagma import tasks` asks here first, and must not load the catalogue.
    if name.startswith("_") or find_spec(f"{__name__}.{name}") or name not in _operations():
        raise AttributeError(f"module 'syntagma' has no attribute {name!r}")
    globals()[name] = import_module("syntagma.library").function_for(_operations()[name])
    return globals()[name]


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]


def _operations() -> dict[str, Any]:
    operations = import_module("syntagma.catalog").OPERATIONS
    return {operation.key: operation for operation in operations.values()}
