"""What a name may be, and how a reference such as `name@3` finds its version."""

import re
from collections.abc import Collection, Mapping

from sqlalchemy import Connection

from app.storage.aliases import DEFAULT_ALIAS, aliases_of
from app.storage.versions import Version, find_version, task_of, versions_of
from syntagma.core.algorithm import ModelRef
from syntagma.core.errors import InvalidInputError, NotFoundError
from syntagma.core.versions import MAX_NAME_LENGTH as MAX_NAME_LENGTH
from syntagma.core.versions import NAME_PATTERN as NAME_PATTERN
from syntagma.core.versions import require_task

MAX_VERSION = 999_999_999
_REFERENCE = re.compile(rf"({NAME_PATTERN})(?:@(?:([0-9]{{1,9}})|({NAME_PATTERN})))?")


def check_name(name: str, field: str = "name") -> None:
    if not re.fullmatch(NAME_PATTERN, name):
        raise InvalidInputError(
            f"{field}: {name[:120]!r} is not a valid name. Use up to {MAX_NAME_LENGTH} ASCII "
            "letters, digits, '.', '_' and '-', starting with a letter or digit.",
            code="invalid_name",
        )


def resolve(connection: Connection, reference: str, tasks: Collection[str] = ()) -> Version:
    """Find the version that a reference means now, which must be of one of `tasks`, if given."""
    parts = _REFERENCE.fullmatch(reference)
    if parts is None:
        raise InvalidInputError(
            f"model: {reference[:120]!r} is not a model reference. "
            "Write name, name@3 or name@alias.",
            code="invalid_name",
        )
    name, number, alias = parts.groups()
    selector = int(number) if number else alias or DEFAULT_ALIAS
    version = find_version(connection, name, selector)
    if version is None:
        raise _not_found(connection, name, selector)
    if tasks:
        check_task(version, tasks)
    return version


def check_task(version: Version, tasks: Collection[str]) -> None:
    require_task(version.model, version.task, tasks)


def unknown_model(name: str) -> NotFoundError:
    return NotFoundError(
        f"No model is named {name[:120]!r}. GET /v1/models lists them.", code="model_not_found"
    )


def _not_found(connection: Connection, name: str, selector: int | str) -> NotFoundError:
    if task_of(connection, name) is None:
        return unknown_model(name)
    if isinstance(selector, int):
        numbers = [str(version.version) for version in versions_of(connection, name)]
        return NotFoundError(
            f"{name} has no version {selector}. Its latest are: {', '.join(numbers[-10:])}.",
            code="version_not_found",
        )
    known = ", ".join(aliases_of(connection, name)) or "none"
    return NotFoundError(
        f"{name} has no alias {selector!r}. Its aliases are: {known}.", code="alias_not_found"
    )


def exact_versions(
    connection: Connection, named: Mapping[str, tuple[str, ModelRef]]
) -> dict[str, str]:
    """For each role, the version that its reference means now."""
    return {
        role: resolve(connection, reference, (marker.task,)).model
        for role, (reference, marker) in named.items()
    }
