"""A live installation's whole state as one zip file, and back into either database."""

import hashlib
import json
import shutil
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.search.purging import indexes_folder
from app.storage import snapshots
from app.storage.artifacts import PRIVATE_FILE, DamagedFileError, Draft
from app.storage.database import upgrade_schema
from app.storage.holds import Held, held, holders_of
from syntagma.core.errors import ConflictError, InvalidInputError

BACKUP_VERSION = 1

_MANIFEST = "backup.json"
_ATTEMPTS = 3
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, KeyError)


@dataclass(frozen=True)
class Contents:
    rows: int
    files: int
    damaged: tuple[str, ...] = ()  # for each damaged or missing file, its owner and the fix


def back_up(backend: Backend, target: Path) -> Contents:
    """Write the file whole or not at all. Search indexes are left out: they are rebuilt.

    A damaged file does not stop the rest from being saved: the result lists it.
    """
    partial = target.with_name(f"{target.name}.partial")
    try:
        contents = _write_retrying(backend, partial, target)
        Draft.of(partial).path.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return contents


def restore(backend: Backend, source: Path) -> Contents:
    """Fill an empty database in one transaction, and migrate it if the backup is older."""
    try:
        with zipfile.ZipFile(source) as archive, backend.database.write_registry() as connection:
            return _restore(backend, archive, connection)
    except (*_BROKEN_ZIP, json.JSONDecodeError) as error:
        raise InvalidInputError(f"{source} is not a whole Syntagma backup: {error}.") from None


def _write_retrying(backend: Backend, path: Path, earlier: Path) -> Contents:
    for _ in range(_ATTEMPTS - 1):
        try:
            return _write(backend, path, earlier)
        except (DamagedFileError, FileNotFoundError):
            continue  # a file was deleted after the snapshot began, and the next will not list it
    return _write(backend, path, earlier)


def _write(backend: Backend, path: Path, earlier: Path) -> Contents:
    path.unlink(missing_ok=True)  # one left behind would keep its mode
    path.touch(PRIVATE_FILE)
    rows = 0
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        snapshots.snapshot(backend.database) as connection,
    ):
        files = sorted(held(connection, Held.FILE))
        damaged = _write_files(backend, archive, files)
        # The backup that this one replaces may hold the last good copy.
        rescued = [digest for digest in damaged if _copy_file(earlier, archive, digest)]
        lost = {digest: detail for digest, detail in damaged.items() if digest not in rescued}
        manifest = {
            "backup_version": BACKUP_VERSION,
            "revision": snapshots.schema_revision(connection),
            "files": [digest for digest in files if digest not in lost],
            "damaged": list(lost.values()),
        }
        archive.writestr(_MANIFEST, json.dumps(manifest))
        for table in snapshots.stored_tables(connection):
            with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as lines:
                for row in snapshots.dump_rows(connection, table):
                    lines.write(json.dumps(row).encode() + b"\n")
                    rows += 1
    for digest in rescued:
        damaged[digest] += " This backup keeps the good copy from the one that it replaced."
    return Contents(rows, len(files) - len(lost), tuple(damaged.values()))


def _write_files(backend: Backend, archive: zipfile.ZipFile, files: list[str]) -> dict[str, str]:
    """Return the error of each file that is damaged or missing, by its digest."""
    damaged = {}
    for digest in files:
        try:
            archive.write(backend.artifacts.path(digest), f"files/{digest}")
        except DamagedFileError as error:
            with backend.database.read() as connection:
                if not holders_of(connection, Held.FILE, digest):
                    raise  # it was deleted on purpose
            damaged[digest] = error.detail
    return damaged


def _copy_file(source: Path, archive: zipfile.ZipFile, digest: str) -> bool:
    """Copy a stored file from another backup, if that has it whole."""
    name = f"files/{digest}"
    try:
        with zipfile.ZipFile(source) as other, other.open(name) as packed:
            found = hashlib.file_digest(packed, "sha256")  # type: ignore[call-overload]
    except (*_BROKEN_ZIP, OSError):
        return False
    if found.hexdigest() != digest:
        return False
    with (
        zipfile.ZipFile(source) as other,
        other.open(name) as packed,
        archive.open(name, "w", force_zip64=True) as copy,
    ):
        shutil.copyfileobj(packed, copy)
    return True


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
    return Contents(rows, len(manifest["files"]), tuple(manifest.get("damaged", ())))
