"""The export format: a zip of manifest.json and files named by their digests.

Reading one runs no code, and no name inside it ever becomes a path.
"""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from app.services.support.names import NAME_PATTERN
from app.storage.artifacts import ArtifactStore, Draft
from app.storage.versions import Version, VersionContent
from syntagma.core.artifact import FORMAT_VERSION
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.validation import describe_faults, parse_json

ARCHIVE_VERSION = 1

_MANIFEST = "manifest.json"
_MAX_MANIFEST_BYTES = 64 * 2**20
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


class Entry(BaseModel):
    model: Annotated[str, Field(pattern=rf"^{NAME_PATTERN}@[0-9]{{1,9}}$")]
    content: VersionContent


class Manifest(BaseModel):
    archive_version: int
    versions: list[Entry] = Field(min_length=1, max_length=200)  # dependencies come first


def write_archive(path: Path, versions: Sequence[Version], store: ArtifactStore) -> None:
    entries = [Entry(model=version.model, content=_content(version)) for version in versions]
    manifest = Manifest(archive_version=ARCHIVE_VERSION, versions=entries)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, manifest.model_dump_json(indent=2))
        for digest in dict.fromkeys(file for version in versions for file in version.files):
            archive.write(store.path(digest), f"files/{digest}")


def read_manifest(path: Path, max_bytes: int) -> Manifest:
    with _opened(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > max_bytes or _member(archive, _MANIFEST).file_size > _MAX_MANIFEST_BYTES:
            raise TooLargeError(
                f"file: the archive unpacks to {unpacked:,} bytes; the limit is {max_bytes:,} "
                f"(SYNTAGMA_MAX_UPLOAD_BYTES), and {_MAX_MANIFEST_BYTES:,} for its manifest."
            )
        text = archive.read(_MANIFEST)
    try:
        data = parse_json(text)
    except InvalidInputError as error:
        raise _invalid(f"its manifest cannot be read: {error.detail.rstrip('.')}") from None
    _refuse_newer(
        "archive", isinstance(data, dict) and data.get("archive_version"), ARCHIVE_VERSION
    )
    try:
        manifest = Manifest.model_validate(data)
    except ValidationError as error:
        raise _invalid(describe_faults(error.errors(), (_MANIFEST,)).rstrip(".")) from None
    _check_entries(manifest)
    return manifest


def extract_files(path: Path, manifest: Manifest, folder: Path) -> dict[str, Draft]:
    digests = dict.fromkeys(file for entry in manifest.versions for file in entry.content.files)
    drafts = {}
    with _opened(path) as archive:
        for index, digest in enumerate(digests):
            target = folder / f"file-{index}"
            with archive.open(_member(archive, f"files/{digest}")) as packed:
                drafts[digest] = Draft.copied_from(packed, target)
            if drafts[digest].digest != digest:
                raise _invalid(f"the content of files/{digest[:64]} does not match its digest")
    return drafts


def _check_entries(manifest: Manifest) -> None:
    earlier: set[str] = set()
    for entry in manifest.versions:
        _refuse_newer("model", entry.content.format_version, FORMAT_VERSION)
        if missing := set(entry.content.dependencies.values()) - earlier:
            raise _invalid(f"{entry.model} depends on {min(missing)[:120]}, which it does not hold")
        if entry.model in earlier or entry.content.format_version < 1:
            raise _invalid(f"its entry for {entry.model} is repeated or has no format version")
        earlier.add(entry.model)


def _refuse_newer(what: str, found: Any, known: int) -> None:
    if isinstance(found, int) and found > known:
        raise InvalidInputError(
            f"file: its {what} format is version {found}, and this release reads up to version "
            f"{known}. Upgrade Syntagma to import it.",
            code="newer_format",
        )


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (*_BROKEN_ZIP, ValueError) as error:
        raise _invalid(f"it is not a whole zip file ({error})") from None


def _member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        return archive.getinfo(name)
    except KeyError:
        raise _invalid(f"it has no {name[:80]}") from None


def _content(version: Version) -> VersionContent:
    return VersionContent(**{f.name: getattr(version, f.name) for f in fields(VersionContent)})


def _invalid(cause: str) -> InvalidInputError:
    return InvalidInputError(
        f"file: this is not a sound Syntagma export: {cause}. Export the model again.",
        code="invalid_archive",
    )
