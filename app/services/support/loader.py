"""From a reference to a loaded model, without a database query on every request."""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from app.memory import return_freed_memory
from app.services.support.cache import BoundedCache
from app.services.support.names import check_task, resolve
from app.settings import Settings
from app.storage.artifacts import ArtifactStore
from app.storage.database import Database
from app.storage.versions import Version
from app.storage.watched_file import WatchedFile
from syntagma.bundled import declare_language
from syntagma.catalog import find_algorithm
from syntagma.core.artifact import FORMAT_VERSION, Artifact
from syntagma.core.errors import ConflictError

LEASE_SECONDS = 0.1
"""How long a process may trust what a reference meant. Every replica must agree on it."""

_MAX_LEASES = 1024


def outlast_leases() -> None:
    """Call between committing a change to what a reference means, and answering.

    Every lease taken before the commit has then run out, so no later request on any process
    gets the old version.
    """
    time.sleep(LEASE_SECONDS * 1.1)


@dataclass(frozen=True)
class _Loaded:
    model: Any
    files: list[WatchedFile]  # its own, and those of all that it depends on


class ModelLoader:
    def __init__(self, settings: Settings, database: Database, artifacts: ArtifactStore) -> None:
        self._database = database
        self._artifacts = artifacts
        self._leases: dict[str, tuple[float, Version]] = {}
        self._cache = BoundedCache[_Loaded](settings.model_cache_size, settings.model_cache_bytes)

    def resolve(self, reference: str, tasks: Collection[str] = ()) -> Version:
        asked_at = time.monotonic()  # before the query, so that a slow one cannot stretch a lease
        lease = self._leases.get(reference)
        if lease is None or lease[0] <= asked_at:
            with self._database.read() as connection:
                lease = (asked_at + LEASE_SECONDS, resolve(connection, reference))
            if len(self._leases) >= _MAX_LEASES:
                self._leases.clear()
            self._leases[reference] = lease
        if tasks:
            check_task(lease[1], tasks)
        return lease[1]

    def load(self, version: Version) -> Any:
        return self._current(version).model

    def get(self, reference: str, *tasks: str) -> Any:
        """Resolve and load."""
        return self.load(self.resolve(reference, tasks))

    def get_all(self, references: Mapping[str, str]) -> dict[str, Any]:
        return {role: self.get(reference) for role, reference in references.items()}

    def _current(self, version: Version) -> _Loaded:
        read = partial(self._read, version)
        loaded = self._cache.get(version.id, read, version.artifact_bytes)
        if any(file.has_changed() for file in loaded.files):
            self._cache.discard(version.id)
            return self._cache.get(version.id, read, version.artifact_bytes)
        return loaded

    def _read(self, version: Version) -> _Loaded:
        if version.format_version > FORMAT_VERSION:
            raise ConflictError(
                f"{version.model} was written by a newer release. Upgrade this server.",
                code="newer_format",
            )
        path = self._artifacts.path(version.artifact_digest)
        files = [WatchedFile(path)]
        artifact = Artifact.read(path)
        dependencies = {}
        for role, reference in version.dependencies.items():
            dependency = self._current(self.resolve(reference))
            dependencies[role] = dependency.model
            files += dependency.files
        algorithm = find_algorithm(version.task, version.algorithm)
        model = algorithm.load(artifact, dependencies)
        declare_language(model, version.name, version.params)
        artifact.release_pages()
        return_freed_memory()
        return _Loaded(model, files)
