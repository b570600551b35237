"""Frees the stored files that nothing refers to."""

from collections.abc import Collection
from dataclasses import dataclass

from app.services.backend import Backend
from app.storage.holds import Held, held


@dataclass(frozen=True)
class Collected:
    files: int
    bytes: int


def collect_garbage(
    backend: Backend, *, among: Collection[str] | None = None, dry_run: bool = False
) -> Collected:
    with backend.database.write_registry() as connection:
        needed = held(connection, Held.FILE)
        garbage = {
            digest: size
            for digest, size in backend.artifacts.sizes().items()
            if digest not in needed and (among is None or digest in among)
        }
        if not dry_run:
            for digest in garbage:
                backend.artifacts.remove(digest)
    return Collected(len(garbage), sum(garbage.values()))
