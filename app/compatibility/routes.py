"""The names in the modules that each held some operations' routes, which are now generated."""

from typing import Any

from app.api.operations import routes
from syntagma.catalog import OPERATIONS


def names_for(paths: str) -> dict[str, Any]:
    operations = [OPERATIONS[path] for path in paths.split()]
    found: list[Any] = [operation.records.schema for operation in operations if operation.records]
    for make in (routes.request_of, routes.reply_of, routes.endpoint_of):
        found += map(make, operations)
    return {"router": routes.router_of(operations), **{each.__name__: each for each in found}}
