"""Models as files: export, import, and freeing the files that nothing refers to."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from fastapi import Depends, File, UploadFile
from fastapi.responses import FileResponse
from pydantic import Field

from app.api.http.dependencies import AppBackend
from app.api.http.routing import BINARY_REPLY, api_router
from app.api.http.schemas import Reply, Request
from app.api.registry.jobs import Job
from app.api.registry.models import VersionNumber
from app.services.data.garbage import collect_garbage
from app.services.registry.exporting import ARCHIVE_FORMAT, export_version
from app.services.registry.importing import submit_import
from app.storage.artifacts import Draft
from syntagma.core.algorithm import Task
from syntagma.core.language import LanguageCode

router = api_router("models")

_NO_NUL = r"^[^\x00]*$"


class ModelUpload(Request):
    file: UploadFile
    format: str = Field(ARCHIVE_FORMAT, description="Or one that GET /v1/algorithms lists.")
    task: Task | None = Field(None, description="For a format that can serve more than one.")
    description: str | None = Field(None, max_length=2000, pattern=_NO_NUL)
    license: str | None = Field(None, max_length=500, pattern=_NO_NUL)
    expected_language: LanguageCode | None = Field(
        None, description="An ISO 639-1 code. Results then warn of text in another language."
    )


class Collected(Reply):
    files: int
    bytes: int


def _scratch_folder(backend: AppBackend) -> Iterator[Path]:
    with backend.scratch.folder() as folder:
        yield folder


ScratchFolder = Annotated[Path, Depends(_scratch_folder)]
"""Lasts until the reply has been sent."""


@router.get(
    "/models/{name}/versions/{version}/export", response_class=FileResponse, responses=BINARY_REPLY
)
def export_model(
    name: str,
    version: VersionNumber,
    backend: AppBackend,
    folder: ScratchFolder,
    format: str = ARCHIVE_FORMAT,
) -> FileResponse:
    """Download a version with all that it depends on, or in a format of its algorithm's."""
    filename = export_version(backend, f"{name}@{version}", format, folder / "export")
    return FileResponse(folder / "export", filename=filename, media_type="application/octet-stream")


@router.post("/models/{name}/import", status_code=202)
def import_model(name: str, upload: Annotated[ModelUpload, File()], backend: AppBackend) -> Job:
    """Register a file as the model's next version. The job's `result.model` names it."""
    with backend.scratch.folder() as folder:
        draft = Draft.copied_from(upload.file.file, folder / "upload")
        details = upload.model_dump(include={"task", "description", "license", "expected_language"})
        return Job.model_validate(submit_import(backend, name, draft, upload.format, **details))


@router.post("/artifacts/collect")
def collect_artifacts(backend: AppBackend, dry_run: bool = False) -> Collected:
    """Free the stored files that no version, dataset or job refers to. Safe at any time."""
    return Collected.model_validate(collect_garbage(backend, dry_run=dry_run))
