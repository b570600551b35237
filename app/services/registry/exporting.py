"""Writing a version out: as an archive with all that it depends on, or in its own formats."""

from pathlib import Path

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.registry.archive import write_archive
from app.services.support.names import resolve
from app.storage.versions import Version
from syntagma.catalog import find_algorithm
from syntagma.core.errors import InvalidInputError

ARCHIVE_FORMAT = "syntagma"


def export_version(backend: Backend, reference: str, file_format: str, path: Path) -> str:
    """Write the file to `path`, and return a name to save it under."""
    with backend.database.read() as connection:
        lineage = _with_dependencies(connection, resolve(connection, reference), {})
    *_, version = lineage.values()
    stem = f"{version.name}-{version.version}"
    if file_format == ARCHIVE_FORMAT:
        write_archive(path, list(lineage.values()), backend.artifacts)
        return f"{stem}.zip"

    exporters = find_algorithm(version.task, version.algorithm).exporters
    if file_format not in exporters:
        raise InvalidInputError(
            f"format: {version.model} cannot be exported as {file_format[:40]!r}. "
            f"Choose from: {', '.join([ARCHIVE_FORMAT, *exporters])}.",
            code="unknown_format",
        )
    with path.open("wb") as file:
        file.writelines(exporters[file_format](backend.models.load(version)))
    return f"{stem}.{file_format}"


def _with_dependencies(
    connection: Connection, version: Version, found: dict[str, Version]
) -> dict[str, Version]:
    for dependency in version.dependencies.values():
        if dependency not in found:
            _with_dependencies(connection, resolve(connection, dependency), found)
    found[version.model] = version
    return found
