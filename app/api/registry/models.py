"""/v1/models: reading and deleting models and versions."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Path
from pydantic import Field

from app.api.http.dependencies import AppBackend, PageQuery
from app.api.http.routing import ANY_SCOPE, api_router, open_to
from app.api.http.schemas import Page, Reply
from app.services.admin.keys import Scope
from app.services.registry import models
from app.services.support.names import MAX_VERSION
from app.storage.versions import Origin
from syntagma.core.algorithm import Task

router = api_router("models", "/models", scopes=ANY_SCOPE)

VersionNumber = Annotated[int, Path(ge=0, le=MAX_VERSION)]


class VersionSummary(Reply):
    model: str = Field(description="The reference that pins this version: `name@version`.")
    name: str
    version: int
    task: Task
    algorithm: str
    origin: Origin
    description: str | None
    license: str | None
    params: dict[str, Any]
    seed: int | None
    dependencies: dict[str, str] = Field(description="The exact version used in each role.")
    data_digests: dict[str, str] = Field(description="The digest of each dataset, by role.")
    metrics: dict[str, Any]
    warnings: list[str]
    artifact_digest: str
    artifact_bytes: int
    format_version: int
    created_at: datetime
    created_by: str | None


class Version(VersionSummary):
    card: str | None = Field(description="Markdown: data, credit, terms, scores and weaknesses.")


class ModelSummary(Reply):
    name: str
    task: Task
    description: str | None
    latest_version: int
    aliases: dict[str, int]


class Model(ModelSummary):
    versions: list[VersionSummary]


class ModelPage(Page):
    items: list[ModelSummary]


@router.get("")
def list_models(backend: AppBackend, paging: PageQuery, task: Task | None = None) -> ModelPage:
    """List models by name."""
    return ModelPage.model_validate(models.list_models(backend, paging, task))


@router.get("/{name}")
def get_model(name: str, backend: AppBackend) -> Model:
    return Model.model_validate(models.get_model(backend, name))


@router.delete("/{name}", status_code=204, openapi_extra=open_to(Scope.MANAGE))
def delete_model(name: str, backend: AppBackend) -> None:
    """Delete every version and alias, unless something else depends on one of the versions."""
    models.delete_model(backend, name)


@router.get("/{name}/versions/{version}")
def get_version(name: str, version: VersionNumber, backend: AppBackend) -> Version:
    return Version.model_validate(models.get_version(backend, f"{name}@{version}"))


@router.delete("/{name}/versions/{version}", status_code=204, openapi_extra=open_to(Scope.MANAGE))
def delete_version(name: str, version: VersionNumber, backend: AppBackend) -> None:
    """Delete a version that nothing depends on. Its number is never used again."""
    models.delete_version(backend, name, version)
