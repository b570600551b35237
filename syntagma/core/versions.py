"""A version of a model, as the registry and an exported archive both describe it."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any

from syntagma.core.errors import InvalidInputError

MAX_NAME_LENGTH = 100
NAME_PATTERN = rf"[A-Za-z0-9][A-Za-z0-9._-]{{0,{MAX_NAME_LENGTH - 1}}}"


@dataclass(frozen=True, kw_only=True)
class VersionContent:
    """What a version is, apart from where it is registered."""

    task: str
    algorithm: str
    params: dict[str, Any] = field(default_factory=dict)
    dependencies: dict[str, str] = field(default_factory=dict)  # role: name@version
    data_digests: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    description: str | None = None
    license: str | None = None
    card: str | None = None
    artifact_digest: str
    artifact_bytes: int
    fingerprints_digest: str | None = None  # a stored file of hashes of the rows that it saw
    format_version: int

    @property
    def files(self) -> list[str]:
        return [digest for digest in (self.artifact_digest, self.fingerprints_digest) if digest]


def content_of(version: VersionContent) -> VersionContent:
    """Without what a subclass adds."""
    return VersionContent(**{f.name: getattr(version, f.name) for f in fields(VersionContent)})


def require_task(model: str, task: str, tasks: Collection[str]) -> None:
    if task not in tasks:
        raise InvalidInputError(
            f"model: the task of {model} is {task}; "
            f"this needs a model whose task is {' or '.join(tasks)}.",
            code="wrong_task",
        )
