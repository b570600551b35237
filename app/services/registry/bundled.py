"""Registers the models that ship with this release."""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path

from filelock import FileLock
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.registry.models import register
from app.services.support.damage import restore_bundled_file
from app.storage import versions
from app.storage.aliases import DEFAULT_ALIAS, AliasAction, move_alias, moves_of
from app.storage.artifacts import Draft
from app.storage.versions import Origin, Version, VersionContent
from syntagma.bundled import BundledModel, bundled_models
from syntagma.core.algorithm import Task
from syntagma.core.errors import ConflictError
from syntagma.core.language import PARAMETER
from syntagma.core.references import with_references

logger = logging.getLogger(__name__)


def register_bundled_models(
    backend: Backend, models: Mapping[str, BundledModel] | None = None
) -> None:
    """Add those that this installation has never had, and restore damaged ones.

    Several processes may call this at once.
    """
    installer = _Installer(backend, bundled_models() if models is None else models)
    # The registry lock keeps this correct; the file lock saves neighbours from unpacking too.
    with FileLock(backend.settings.data_dir / "bundled.lock"):
        for model in installer.models.values():
            try:
                installer.install(model, even_if_deleted=False)
            except ConflictError as error:
                logger.warning("Bundled model %s was not registered: %s", model.name, error)


class _Installer:
    def __init__(self, backend: Backend, models: Mapping[str, BundledModel]) -> None:
        self.backend = backend
        self.models = models

    def install(self, model: BundledModel, *, even_if_deleted: bool) -> Version | None:
        with self.backend.database.read() as connection:
            was_registered, version = self._find(connection, model)
        if version is None and was_registered and not even_if_deleted:
            return None
        if version is not None:
            artifacts = self.backend.artifacts
            if not self._waits_for_first_use(model) and not artifacts.seems_whole(
                version.artifact_digest, version.artifact_bytes
            ):
                restore_bundled_file(model, artifacts, self.backend.scratch)
            return version

        dependencies = {}
        for role, name in model.dependencies.items():
            dependency = self.install(self.models[name], even_if_deleted=True)
            assert dependency is not None
            dependencies[role] = dependency.model
        if model.artifact_bytes and self._waits_for_first_use(model):
            draft = Draft(model.packed_file(), model.artifact_digest, model.artifact_bytes)
            with self.backend.database.write_registry() as connection:
                self.backend.artifacts.put_packed(draft.path, draft.digest)
                return self._register(connection, model, draft, dependencies)
        with self.backend.scratch.folder() as folder:
            draft = self._unpack(model, folder / "model")
            with self.backend.database.write_registry() as connection:
                self.backend.artifacts.put(draft)
                return self._register(connection, model, draft, dependencies)

    def _waits_for_first_use(self, model: BundledModel) -> bool:
        """Many installations never use transformers, so a start neither unpacks nor checks them.

        Their packed files are still stored, since a later release may not ship them.
        """
        tasks = [model.task, *(self.models[name].task for name in model.dependencies.values())]
        is_packed = self.backend.artifacts.keeps_packed_files and model.packed_file().exists()
        return Task.BASE in tasks and is_packed

    def _unpack(self, model: BundledModel, path: Path) -> Draft:
        if self.backend.artifacts.fault(model.artifact_digest) is None:
            size = self.backend.artifacts.path(model.artifact_digest).stat().st_size
            return Draft(path, model.artifact_digest, size)
        model.unpack(path)
        return self.backend.artifacts.send_ahead(Draft.of(path))

    def _find(self, connection: Connection, model: BundledModel) -> tuple[bool, Version | None]:
        number = versions.bundled_version_number(connection, model.name, self._release(model))
        if number is None:
            return False, None
        return True, versions.find_version(connection, model.name, number)

    def _release(self, model: BundledModel) -> str:
        """A digest that changes with the model, its language, or anything that it depends on."""
        needed = [self._release(self.models[name]) for name in sorted(model.dependencies.values())]
        parts = filter(None, [model.artifact_digest, model.params.get(PARAMETER), *needed])
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()

    def _register(
        self,
        connection: Connection,
        model: BundledModel,
        draft: Draft,
        dependencies: dict[str, str],
    ) -> Version:
        if version := self._find(connection, model)[1]:  # another machine was quicker
            return version
        own = {"name", "params", "dependencies", "artifact_digest", "artifact_bytes"}
        content = VersionContent(
            **model.model_dump(exclude=own),
            params=with_references(model.params, dependencies),
            dependencies=dependencies,
            card=model.card(),
            artifact_digest=draft.digest,
            artifact_bytes=draft.size,
        )
        follows_releases = _default_follows_releases(connection, model.name)
        version = register(connection, model.name, content, Origin.BUNDLED, None)
        versions.record_bundled_release(connection, version, self._release(model))
        if follows_releases:
            move_alias(connection, model.name, DEFAULT_ALIAS, version, AliasAction.REGISTER, None)
        logger.info("Registered %s", version.model)
        return version


def _default_follows_releases(connection: Connection, name: str) -> bool:
    """True while `default` is on a bundled version and no user has ever touched it."""
    current = versions.find_version(connection, name, DEFAULT_ALIAS)
    moves = moves_of(connection, name, DEFAULT_ALIAS)
    untouched = all(move.action == AliasAction.REGISTER for move in moves)
    return current is not None and current.origin == Origin.BUNDLED and untouched
