"""The last steps of any job that makes a model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from app.services.jobs.run import Commit, JobRun
from app.services.registry.models import register
from app.storage.artifacts import Draft
from app.storage.versions import Origin, VersionContent
from syntagma.core.algorithm import AnyAlgorithm, Trained
from syntagma.core.artifact import Artifact


def save_and_reload(
    algorithm: AnyAlgorithm, trained: Trained, dependencies: Mapping[str, Any], folder: Path
) -> tuple[Draft, Any]:
    """Write a model and load it as a server would, so that none is registered that cannot serve."""
    path = folder / "artifact"
    trained.artifact.write(path)
    return Draft.of(path), algorithm.load(Artifact.read(path), dependencies)


def registration(
    run: JobRun, content: VersionContent, origin: Origin, drafts: list[Draft]
) -> Commit:
    """The end of a job that adds a version to the model that is its subject."""
    for draft in drafts:
        run.backend.artifacts.send_ahead(draft)

    def commit(connection: Connection) -> dict[str, Any]:
        version = register(connection, run.job.subject, content, origin, run.job.created_by)
        for draft in drafts:
            run.backend.artifacts.put(draft)
        return {"model": version.model, "metrics": version.metrics, "warnings": version.warnings}

    return commit
