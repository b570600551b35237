"""The export format: a zip of manifest.json and files named by their digests.

Reading one runs no code, and no name inside it ever becomes a path.
"""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import AnyAlgorithm, ModelRef, Params
from syntagma.core.artifact import FORMAT_VERSION, Artifact
from syntagma.core.errors import InvalidArtifactError, InvalidInputError, TooLargeError
from syntagma.core.language import PARAMETER
from syntagma.core.references import references
from syntagma.core.validation import describe_faults, parse_json
from syntagma.core.versions import NAME_PATTERN, VersionContent

ARCHIVE_VERSION = 1
MANIFEST = "manifest.json"

_MAX_MANIFEST_BYTES = 64 * 2**20
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


class Entry(BaseModel):
    model: Annotated[str, Field(pattern=rf"^{NAME_PATTERN}@[0-9]{{1,9}}$")]
    content: VersionContent


class Manifest(BaseModel):
    archive_version: int
    versions: list[Entry] = Field(min_length=1, max_length=200)  # dependencies come first


def read_manifest(path: Path, max_bytes: int) -> Manifest:
    with _opened(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > max_bytes or _member(archive, MANIFEST).file_size > _MAX_MANIFEST_BYTES:
            raise TooLargeError(
                f"file: the archive unpacks to {unpacked:,} bytes; the limit is {max_bytes:,} "
                f"(SYNTAGMA_MAX_UPLOAD_BYTES), and {_MAX_MANIFEST_BYTES:,} for its manifest."
            )
        text = archive.read(MANIFEST)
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
        raise _invalid(describe_faults(error.errors(), (MANIFEST,)).rstrip(".")) from None
    _check_entries(manifest)
    return manifest


def unpack_files(path: Path, manifest: Manifest, folder: Path) -> dict[str, Path]:
    """Each file that the manifest names, by its digest."""
    digests = dict.fromkeys(file for entry in manifest.versions for file in entry.content.files)
    files = {digest: folder / f"file-{index}" for index, digest in enumerate(digests)}
    with _opened(path) as archive:
        for digest, target in files.items():
            member = _member(archive, f"files/{digest}")
            with archive.open(member) as packed, target.open("w+b") as file:
                shutil.copyfileobj(packed, file)
                file.seek(0)
                found = hashlib.file_digest(file, "sha256").hexdigest()
            if found != digest:
                raise _invalid(f"the content of files/{digest[:64]} does not match its digest")
    return files


def load_versions(
    manifest: Manifest,
    files: Mapping[str, Path],
    before: Callable[[AnyAlgorithm, Path], object] = lambda algorithm, path: None,
) -> dict[str, Any]:
    """Loaders check every array, so what this accepts is safe for compiled code to trust."""
    tasks = {entry.model: entry.content.task for entry in manifest.versions}
    loaded: dict[str, Any] = {}
    for entry in manifest.versions:
        content = entry.content
        algorithm = find_algorithm(content.task, content.algorithm)
        try:
            # An imported model has no parameters, save perhaps its language.
            schema = algorithm.params if content.params.keys() - {PARAMETER} else Params
            params = schema.model_validate(content.params)
        except ValidationError as error:
            raise InvalidArtifactError(describe_faults(error.errors(), (entry.model,))) from None
        wanted = references(params, ModelRef)
        given = {role: tasks[model] for role, model in content.dependencies.items()}
        if given != {role: marker.task for role, (_, marker) in wanted.items()}:
            raise InvalidArtifactError(f"{entry.model} lacks the models that its parameters name.")
        before(algorithm, files[content.artifact_digest])
        needed = {role: loaded[model] for role, model in content.dependencies.items()}
        loaded[entry.model] = algorithm.load(Artifact.read(files[content.artifact_digest]), needed)
    return loaded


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


def _invalid(cause: str) -> InvalidInputError:
    return InvalidInputError(
        f"file: this is not a sound Syntagma export: {cause}. Export the model again.",
        code="invalid_archive",
    )
