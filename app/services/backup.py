"""A live installation's whole state as one zip file, and back into either database."""

import json
import shutil
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection

from app.errors import ConflictError, InvalidInputError
from app.services.backend import Backend
from app.services.search.purging import indexes_folder
from app.storage import snapshots
from app.storage.artifacts import DamagedFileError, Draft
from app.storage.database import upgrade_schema
from app.storage.holds import Held, held

BACKUP_VERSION = 1

_MANIFEST = "backup.json"
_ATTEMPTS = 3


@dataclass(frozen=True)
class Contents:
    rows: int
    files: int


def back_up(backend: Backend, target: Path) -> Contents:
    """Write the file whole or not at all. Search indexes are left out: they are rebuilt."""
    partial = target.with_name(f"{target.name}.partial")
    try:
        contents = _write_retrying(backend, partial)
        Draft.of(partial).path.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return contents


def restore(backend: Backend, source: Path) -> Contents:
    """Fill an empty database in one transaction, and migrate it if the backup is older."""
    try:
        with zipfile.ZipFile(source) as archive, backend.database.write_registry() as connection:
            return _restore(backend, archive, connection)
    except (zipfile.BadZipFile, zlib.error, KeyError, json.JSONDecodeError) as error:
        raise InvalidInputError(f"{source} is not a whole Syntagma backup: {error}.") from None


def _write_retrying(backend: Backend, path: Path) -> Contents:
    for _ in range(_ATTEMPTS - 1):
        try:
            return _write(backend, path)
        except (DamagedFileError, FileNotFoundError):
            continue  # a file was deleted after the snapshot began, and the next will not list it
    return _write(backend, path)


def _write(backend: Backend, path: Path) -> Contents:
    path.touch(mode=0o600)  # it holds users' texts
    rows = 0
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        snapshots.snapshot(backend.database) as connection,
    ):
        files = sorted(held(connection, Held.FILE))
        revision = snapshots.schema_revision(connection)
        manifest = {"backup_version": BACKUP_VERSION, "revision": revision, "files": files}
        archive.writestr(_MANIFEST, json.dumps(manifest))
        for digest in files:
            archive.write(backend.artifacts.path(digest), f"files/{digest}")
        for table in snapshots.stored_tables(connection):
            with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as lines:
                for row in snapshots.dump_rows(connection, table):
                    lines.write(json.dumps(row).encode() + b"\n")
                    rows += 1
    return Contents(rows, len(files))


def _restore(backend: Backend, archive: zipfile.ZipFile, connection: Connection) -> Contents:
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["backup_version"] > BACKUP_VERSION:
        raise ConflictError("The backup was written by a newer release; upgrade Syntagma.")
    if snapshots.stored_tables(connection):
        raise ConflictError(
            "The database is not empty, and restoring never overwrites. Point SYNTAGMA_DATA_DIR, "
            "and SYNTAGMA_DATABASE_URL if you use it, at new ones."
        )
    upgrade_schema(connection, manifest["revision"])
    rows = 0
    for table in snapshots.stored_tables(connection):
        with archive.open(f"tables/{table.name}.jsonl") as lines:
            rows += snapshots.load_rows(connection, table, map(json.loads, lines))
    with backend.scratch.folder() as folder:
        for digest in manifest["files"]:
            with archive.open(f"files/{digest}") as packed:
                draft = Draft.copied_from(packed, folder / "file")
            if draft.digest != digest:
                raise zipfile.BadZipFile(f"files/{digest} does not match its digest")
            backend.artifacts.put(draft)
    upgrade_schema(connection, "head")
    # An index left in this folder may be ahead of the restored rows.
    shutil.rmtree(indexes_folder(backend), ignore_errors=True)
    return Contents(rows, len(manifest["files"]))
