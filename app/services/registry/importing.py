"""Registering a model from a file, as a job: an archive of ours, or another tool's format."""

import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.registry.exporting import ARCHIVE_FORMAT
from app.services.registry.folders import zip_model_folder
from app.services.registry.models import check_accepts, register
from app.services.registry.registration import registration, save_and_reload
from app.services.registry.trial import try_model
from app.services.support.names import MAX_NAME_LENGTH, exact_versions
from app.storage.artifacts import Draft
from app.storage.holds import Held
from app.storage.jobs import Job
from app.storage.versions import Origin, VersionContent, task_of, versions_with_artifact
from syntagma.archive import Entry, Manifest, load_versions, read_manifest, unpack_files
from syntagma.catalog import ALGORITHMS
from syntagma.core.algorithm import AnyAlgorithm, ModelRef, Trained, stage
from syntagma.core.artifact import FORMAT_VERSION
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.language import PARAMETER, LanguageCode
from syntagma.core.references import references, with_references
from syntagma.formats.files.decoding import open_bytes


class ImportRequest(BaseModel):
    format: str
    task: str
    file: str  # its digest in the artifact store
    description: str | None = None
    license: str | None = None
    expected_language: LanguageCode | None = None
    dependencies: dict[str, str] = {}  # the exact versions of the models that the file names

    def params(self) -> dict[str, Any]:
        given = self.model_dump(include={PARAMETER}, exclude_none=True)
        return with_references(given, self.dependencies)


def submit_import(
    backend: Backend,
    name: str,
    upload: Draft,
    file_format: str,
    *,
    task: str | None = None,
    description: str | None = None,
    license: str | None = None,
    expected_language: str | None = None,
) -> Job:
    limit = backend.settings.max_upload_bytes
    needs: dict[str, tuple[str, ModelRef]] = {}
    if file_format == ARCHIVE_FORMAT:
        task = read_manifest(upload.path, limit).versions[-1].content.task
    else:
        algorithm = _importer(file_format, task)
        _check_unpacked_size(upload, limit)
        if task is None and algorithm.detect_task is not None:
            algorithm = _importer(file_format, algorithm.detect_task(upload.path))
        task = algorithm.task
        checked = algorithm.check_import(upload.path) if algorithm.check_import else None
        if isinstance(checked, Trained):
            needs = _needed_models(algorithm, checked)
    request = ImportRequest(
        format=file_format,
        task=task,
        file=upload.digest,
        description=description,
        license=license,
        expected_language=expected_language,
    )
    backend.artifacts.send_ahead(upload)
    with backend.database.write_registry() as connection:
        check_accepts(connection, name, task)
        request.dependencies = exact_versions(connection, needs)
        backend.artifacts.put(upload)
        held = [(Held.MODEL, model) for model in request.dependencies.values()]
        held.append((Held.FILE, upload.digest))
        return enqueue(backend, connection, "import", name, request, held)


def _needed_models(algorithm: AnyAlgorithm, imported: Trained) -> dict[str, tuple[str, ModelRef]]:
    """The models that the file names. A parameter's default is not among them."""
    if not imported.needs:
        return {}
    named = references(algorithm.params.model_validate(imported.needs), ModelRef)
    return {role: own for role, own in named.items() if role.partition(".")[0] in imported.needs}


def draft_of_folder(backend: Backend, folder: Path, file_format: str, target: Path) -> Draft:
    """A model's folder on this machine, as the archive that its format is uploaded in."""
    endings = () if file_format == ARCHIVE_FORMAT else _importer(file_format, None).folder_files
    if not endings:
        formats = dict.fromkeys(
            name for own in ALGORITHMS if own.folder_files for name in own.importers
        )
        raise InvalidInputError(
            f"format: {folder} is a folder, and {file_format} is a format of files. "
            f"For a folder, choose from: {', '.join(formats)}."
        )
    zip_model_folder(folder, endings, target, backend.settings.max_upload_bytes)
    return Draft.of(target)


def run_import(run: JobRun) -> Commit:
    request = ImportRequest.model_validate(run.job.request)
    path = run.backend.artifacts.path(request.file)
    if request.format == ARCHIVE_FORMAT:
        return _import_archive(run, request, path)

    algorithm = _importer(request.format, request.task)
    artifact, metrics, warnings = _convert(run, algorithm, request, path)
    content = VersionContent(
        task=algorithm.task,
        algorithm=algorithm.name,
        params=request.params(),
        dependencies=request.dependencies,
        data_digests={"file": request.file},
        metrics=metrics,
        warnings=warnings,
        description=request.description,
        license=request.license,
        artifact_digest=artifact.digest,
        artifact_bytes=artifact.size,
        format_version=FORMAT_VERSION,
    )
    return registration(run, content, Origin.IMPORTED, [artifact])


def _convert(
    run: JobRun, algorithm: AnyAlgorithm, request: ImportRequest, path: Path
) -> tuple[Draft, dict[str, Any], list[str]]:
    """The artifact made from another tool's file, with its metrics and warnings."""
    if algorithm.trial is None:
        trained = algorithm.importers[request.format](path, stage(run.progress, 0, 0.9))
        dependencies = run.backend.models.get_all(request.dependencies)
        if trained.finish is not None:
            trained = trained.finish(dependencies, stage(run.progress, 0.1, 0.9))
        artifact, _ = save_and_reload(algorithm, trained, dependencies, run.folder)
        return artifact, dict(trained.metrics), list(trained.warnings)
    # The importer runs the graph to learn its shape, so it too runs under the trial's caps.
    run.progress(0.1, "trying the graph")
    report = try_model(run, algorithm, run.folder / "artifact", (request.format, path))
    return Draft.of(run.folder / "artifact"), report.metrics, report.warnings


def _importer(file_format: str, task: str | None) -> AnyAlgorithm:
    readers = [algorithm for algorithm in ALGORITHMS if file_format in algorithm.importers]
    if not readers:
        formats = dict.fromkeys(name for algorithm in ALGORITHMS for name in algorithm.importers)
        raise InvalidInputError(
            f"format: {file_format[:40]!r} is unknown. "
            f"Choose from: {', '.join([ARCHIVE_FORMAT, *formats])}.",
            code="unknown_format",
        )
    for algorithm in readers:
        if task in (None, algorithm.task):
            return algorithm
    tasks = " or ".join(algorithm.task for algorithm in readers)
    raise InvalidInputError(f"task: a file in {file_format} format is imported as {tasks}.")


def _check_unpacked_size(upload: Draft, limit: int) -> None:
    unpacked = 0
    if zipfile.is_zipfile(upload.path):
        # A damaged one is left to its importer, which says what is wrong with it.
        with (
            suppress(zipfile.BadZipFile, NotImplementedError, ValueError),
            zipfile.ZipFile(upload.path) as archive,
        ):
            unpacked = sum(member.file_size for member in archive.infolist())
    else:
        with open_bytes(upload.path, max_bytes=limit) as stream:
            while stream.read(2**20):
                pass
    if unpacked > limit:
        raise TooLargeError(
            f"file: it unpacks to {unpacked:,} bytes, and the limit is {limit:,} "
            "(SYNTAGMA_MAX_UPLOAD_BYTES)."
        )


def _import_archive(run: JobRun, request: ImportRequest, path: Path) -> Commit:
    run.progress(0.1, "checking digests")
    manifest = read_manifest(path, run.backend.settings.max_upload_bytes)
    drafts = extract_files(path, manifest, run.folder)
    run.progress(0.5, "checking the models")
    files = {digest: draft.path for digest, draft in drafts.items()}
    load_versions(manifest, files, lambda own, file: own.trial and try_model(run, own, file))
    for draft in drafts.values():
        run.backend.artifacts.send_ahead(draft)
    *dependencies, main = manifest.versions

    def commit(connection: Connection) -> dict[str, Any]:
        local_names: dict[str, str] = {}
        for entry in dependencies:
            content = _localised(entry, drafts, local_names)
            local_names[entry.model] = _reuse_or_register(connection, run.job, entry, content)
        content = _localised(main, drafts, local_names)
        content = replace(
            content,
            params=content.params | request.params(),
            description=request.description or main.content.description,
            license=request.license or main.content.license,
        )
        return registration(run, content, Origin.IMPORTED, list(drafts.values()))(connection)

    return commit


def extract_files(path: Path, manifest: Manifest, folder: Path) -> dict[str, Draft]:
    files = unpack_files(path, manifest, folder)
    return {digest: Draft.of(file, digest) for digest, file in files.items()}


def _localised(entry: Entry, drafts: dict[str, Draft], names: dict[str, str]) -> VersionContent:
    content = entry.content
    dependencies = {role: names[model] for role, model in content.dependencies.items()}
    return replace(
        content,
        dependencies=dependencies,
        params=with_references(content.params, dependencies),
        artifact_bytes=drafts[content.artifact_digest].size,
    )


def _reuse_or_register(
    connection: Connection, job: Job, entry: Entry, content: VersionContent
) -> str:
    """A dependency that is here already is shared. Another never joins a model of the user's."""
    identity = (content.task, content.algorithm, content.dependencies)
    for version in versions_with_artifact(connection, content.artifact_digest):
        if (version.task, version.algorithm, version.dependencies) == identity:
            return version.model
    name, _, _ = entry.model.partition("@")
    if name == job.subject or task_of(connection, name) is not None:
        name = f"{job.subject[: MAX_NAME_LENGTH // 2]}.{name}"[:MAX_NAME_LENGTH]
    return register(connection, name, content, Origin.IMPORTED, job.created_by).model
