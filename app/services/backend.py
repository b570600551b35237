"""Everything that a use case may need, opened once in each process."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from threading import Event, RLock
from typing import Any, Self, TypeVar, cast

from app.services.support.damage import DamageHandler
from app.services.support.loader import ModelLoader
from app.settings import Settings
from app.storage.artifacts import ArtifactStore
from app.storage.database import Database
from app.storage.file_modes import is_ours, make_private
from app.storage.scratch import Scratch
from app.storage.shared_artifacts import SharedArtifactStore

State = TypeVar("State")


@dataclass(frozen=True)
class Backend:
    settings: Settings
    database: Database
    artifacts: ArtifactStore
    scratch: Scratch
    models: ModelLoader
    job_queued: Event = field(default_factory=Event)  # wakes this process's job runner
    actor: str | None = None  # who is asking, for the record
    _shared: dict[object, Any] = field(default_factory=dict)
    _lock: RLock = field(default_factory=RLock)

    @classmethod
    def open(cls, settings: Settings) -> Self:
        database = Database(settings.database())
        _prepare_data_folder(settings)
        artifacts = _artifact_store(settings)
        scratch = Scratch(settings.data_dir / "scratch")
        artifacts.on_damage = DamageHandler(database, artifacts, scratch)
        models = ModelLoader(settings, database, artifacts)
        return cls(settings, database, artifacts, scratch, models)

    def acting_as(self, actor: str | None) -> Self:
        return replace(self, actor=actor)

    def shared(self, factory: Callable[[Self], State]) -> State:
        """This process's one instance of a feature's state, such as its open indexes."""
        with self._lock:
            if factory not in self._shared:
                self._shared[factory] = factory(self)
            return cast(State, self._shared[factory])

    def close(self) -> None:
        for state in self._shared.values():
            if hasattr(state, "close"):
                state.close()
        self.database.close()


def _prepare_data_folder(settings: Settings) -> None:
    """A folder that exists may have other uses, so only our own folders in it are made private."""
    settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    files = "artifacts" if settings.artifact_url is None else "artifact-cache"
    for name in (files, "indexes", "jobs", "scratch"):
        # A command that root runs must not leave folders that the server cannot write to.
        if is_ours(settings.data_dir):
            with suppress(OSError):  # whatever needs the folder reports it, or does without
                (settings.data_dir / name).mkdir(exist_ok=True)
        make_private(settings.data_dir / name)


def _artifact_store(settings: Settings) -> ArtifactStore:
    if settings.artifact_url is None:
        return ArtifactStore(settings.data_dir / "artifacts")
    cache = settings.data_dir / "artifact-cache"
    return SharedArtifactStore(settings.artifact_url, cache, settings.artifact_cache_bytes)
