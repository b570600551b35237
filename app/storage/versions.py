"""Queries on models and their immutable versions."""

from dataclasses import asdict, dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, delete, insert, select, update

from app.storage.holds import Held, Holder, add_hold, release_holds
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.records import Record
from app.storage.tables.registry import aliases, bundled_releases, models, versions
from syntagma.core.versions import VersionContent as VersionContent


class Origin(StrEnum):
    BUNDLED = "bundled"
    TRAINED = "trained"
    IMPORTED = "imported"


@dataclass(frozen=True, kw_only=True)
class Version(VersionContent, Record):
    id: int
    name: str
    version: int
    origin: str
    created_at: datetime
    created_by: str | None

    @property
    def model(self) -> str:
        return f"{self.name}@{self.version}"

    @property
    def seed(self) -> int | None:
        return self.params.get("seed")


def insert_version(
    connection: Connection, name: str, content: VersionContent, origin: Origin, actor: str | None
) -> Version:
    bump = update(models).filter_by(name=name).values(last_version=models.c.last_version + 1)
    number = connection.scalar(bump.returning(models.c.last_version))
    if number is None:
        number = 1
        connection.execute(insert(models).values(name=name, last_version=number))
    row = {**asdict(content), "name": name, "version": number, "origin": origin}
    statement = insert(versions).values(**row, created_by=actor).returning(versions)
    version = Version.from_row(connection.execute(statement).one())
    _hold_needs(connection, version)
    return version


def replace_dependency(connection: Connection, version: Version, role: str, copy: str) -> None:
    """Only ever with an exact copy, since a version's answers never change."""
    changes = {
        "dependencies": version.dependencies | {role: copy},
        "params": version.params | {role: copy},
    }
    statement = update(versions).filter_by(id=version.id).values(changes).returning(versions)
    release_holds(connection, Holder("model", version.model))
    _hold_needs(connection, Version.from_row(connection.execute(statement).one()))


def _hold_needs(connection: Connection, version: Version) -> None:
    holder = Holder("model", version.model)
    for dependency in version.dependencies.values():
        add_hold(connection, holder, Held.MODEL, dependency)
    for digest in version.files:
        add_hold(connection, holder, Held.FILE, digest)


def delete_version(connection: Connection, version: Version) -> None:
    release_holds(connection, Holder("model", version.model))
    connection.execute(delete(versions).filter_by(id=version.id))


def find_version(connection: Connection, name: str, selector: int | str) -> Version | None:
    """Look a version up by its number or by an alias."""
    query = select(versions).where(versions.c.name == name)
    if isinstance(selector, int):
        query = query.where(versions.c.version == selector)
    else:
        query = query.join(aliases).where(aliases.c.alias == selector)
    return Version.first(connection, query)


def versions_of(connection: Connection, name: str) -> list[Version]:
    query = select(versions).filter_by(name=name).order_by(versions.c.version)
    return [Version.from_row(row) for row in connection.execute(query)]


def versions_with_artifact(connection: Connection, digest: str) -> list[Version]:
    query = select(versions).filter_by(artifact_digest=digest).order_by(versions.c.id)
    return [Version.from_row(row) for row in connection.execute(query)]


def task_of(connection: Connection, name: str) -> str | None:
    """The task that all of a model's versions share, or None if it has none."""
    task: str | None = connection.scalar(select(versions.c.task).filter_by(name=name).limit(1))
    return task


def page_model_names(connection: Connection, paging: Paging, task: str | None) -> Paged[str]:
    query = select(versions.c.name).distinct()
    if task is not None:
        query = query.filter_by(task=task)
    return fetch_page(connection, query, versions.c.name, paging, lambda row: row.name)


def bundled_version_number(connection: Connection, name: str, digest: str) -> int | None:
    query = select(bundled_releases.c.version).filter_by(name=name, digest=digest)
    number: int | None = connection.scalar(query)
    return number


def record_bundled_release(connection: Connection, version: Version, digest: str) -> None:
    release = {"name": version.name, "digest": digest}
    connection.execute(delete(bundled_releases).filter_by(**release))
    connection.execute(insert(bundled_releases).values(**release, version=version.version))
