"""What happens when a stored file is damaged or missing: it is restored, or its owner is named."""

import logging
from collections.abc import Sequence
from threading import Lock

from app.storage.artifacts import ArtifactStore, DamagedFileError, Draft
from app.storage.database import Database
from app.storage.holds import Held, Holder, holders_of
from app.storage.scratch import Scratch
from syntagma.bundled import BundledModel, bundled_models

logger = logging.getLogger(__name__)

_HOLDERS_NAMED = 10
_FIXES = {
    "model": "To repair it, import its export or the file that it came from again",
    "dataset": "To repair it, upload the same file again with the same options",
    "labelling project": "To repair it, create a project with the same dataset and settings",
}
_FIX_FOR_A_JOB = "Submit the job again"


class DamageHandler:
    """The store's `on_damage`."""

    def __init__(self, database: Database, artifacts: ArtifactStore, scratch: Scratch) -> None:
        self._database = database
        self._artifacts = artifacts
        self._scratch = scratch
        self._restoring = Lock()

    def __call__(self, digest: str, fault: str) -> None:
        for model in bundled_models().values():
            if model.artifact_digest == digest:
                with self._restoring:
                    if self._artifacts.fault(digest):  # unless another thread has just restored it
                        restore_bundled_file(model, self._artifacts, self._scratch)
                return
        with self._database.read() as connection:
            holders = holders_of(connection, Held.FILE, digest)
        if holders:
            raise DamagedFileError(_describe(digest, fault, holders))


def restore_bundled_file(model: BundledModel, artifacts: ArtifactStore, scratch: Scratch) -> None:
    """Needs no registry lock: at worst it leaves a file for the next collection."""
    with scratch.folder() as folder:
        model.unpack(folder / "model")
        artifacts.put(Draft.of(folder / "model"))
    logger.warning("The file of %s was damaged or missing, and has been restored", model.name)


def _describe(digest: str, fault: str, holders: Sequence[Holder]) -> str:
    names = ", ".join(f"{holder.kind} {holder.name}" for holder in holders[:_HOLDERS_NAMED])
    if len(holders) > _HOLDERS_NAMED:
        names += f" and {len(holders) - _HOLDERS_NAMED:,} more"
    fix = next((_FIXES[holder.kind] for holder in holders if holder.kind in _FIXES), _FIX_FOR_A_JOB)
    return f"The stored file of {names} is {fault} ({digest}). {fix}, or restore a backup."
