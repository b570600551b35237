"""Writing a version out: as an archive with all that it depends on, or in its own formats."""

import zipfile
from collections.abc import Sequence
from pathlib import Path

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.support.names import resolve
from app.storage.artifacts import ArtifactStore
from app.storage.versions import Version
from syntagma.archive import ARCHIVE_VERSION, MANIFEST, Entry, Manifest
from syntagma.catalog import find_algorithm
from syntagma.core.errors import InvalidInputError
from syntagma.core.versions import content_of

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


def write_archive(path: Path, versions: Sequence[Version], store: ArtifactStore) -> None:
    entries = [Entry(model=version.model, content=content_of(version)) for version in versions]
    manifest = Manifest(archive_version=ARCHIVE_VERSION, versions=entries)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
        for digest in dict.fromkeys(file for version in versions for file in version.files):
            archive.write(store.path(digest), f"files/{digest}")


def _with_dependencies(
    connection: Connection, version: Version, found: dict[str, Version]
) -> dict[str, Version]:
    for dependency in version.dependencies.values():
        if dependency not in found:
            _with_dependencies(connection, resolve(connection, dependency), found)
    found[version.model] = version
    return found
