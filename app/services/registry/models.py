"""Registering, listing and deleting models and versions."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.support.loader import outlast_leases
from app.services.support.names import check_name, resolve, unknown_model
from app.storage import versions
from app.storage.aliases import DEFAULT_ALIAS, AliasAction, aliases_of, forget_aliases, move_alias
from app.storage.holds import Held, holders_of, refuse_if_held
from app.storage.paging import Paged, Paging
from app.storage.versions import Origin, Version, VersionContent
from syntagma.core.errors import ConflictError
from syntagma.core.versions import content_of

_COPIED_ROLES = ("companion", "parser", "entities")


@dataclass(frozen=True)
class Model:
    name: str
    aliases: dict[str, int]
    versions: list[Version]

    @property
    def task(self) -> str:
        return self.versions[-1].task

    @property
    def latest_version(self) -> int:
        return self.versions[-1].version

    @property
    def description(self) -> str | None:
        return next((v.description for v in reversed(self.versions) if v.description), None)


def check_accepts(connection: Connection, name: str, task: str) -> None:
    """A name keeps to one task, so that moving an alias never breaks its callers."""
    check_name(name)
    existing = versions.task_of(connection, name)
    if existing not in (None, task):
        raise ConflictError(
            f"The versions of {name} have the task {existing}, not {task}. Choose another name.",
            code="task_mismatch",
        )


def register(
    connection: Connection, name: str, content: VersionContent, origin: Origin, actor: str | None
) -> Version:
    """Add a version, under the registry lock. Its files must be in the store already."""
    check_accepts(connection, name, content.task)
    is_first = versions.task_of(connection, name) is None
    version = versions.insert_version(connection, name, content, origin, actor)
    if is_first:
        move_alias(connection, name, DEFAULT_ALIAS, version, AliasAction.REGISTER, actor)
    return version


def list_models(backend: Backend, paging: Paging, task: str | None = None) -> Paged[Model]:
    with backend.database.read() as connection:
        names = versions.page_model_names(connection, paging, task)
        models = [_describe(connection, name) for name in names.items]
    return Paged([model for model in models if model.versions], names.next_cursor)


def get_model(backend: Backend, name: str) -> Model:
    with backend.database.read() as connection:
        return _existing(connection, name)


def get_version(backend: Backend, reference: str) -> Version:
    with backend.database.read() as connection:
        return resolve(connection, reference)


def delete_model(backend: Backend, name: str) -> None:
    """Delete every version, with the model's own aliases."""
    with backend.database.write_registry() as connection:
        model = _existing(connection, name)
        forget_aliases(connection, name)
        # Newest first, since a version can depend only on older ones.
        for version in reversed(model.versions):
            _delete(connection, version)
    outlast_leases()


def delete_version(backend: Backend, name: str, number: int) -> None:
    with backend.database.write_registry() as connection:
        version = resolve(connection, f"{name}@{number}")
        pointing = [alias for alias, to in aliases_of(connection, name).items() if to == number]
        if pointing:
            raise ConflictError(
                f"The model {version.model} cannot be deleted while an alias points to it: "
                f"{', '.join(pointing)}. Move or delete the alias first.",
                code="in_use",
            )
        _delete(connection, version)
        if versions.task_of(connection, name) is None:
            forget_aliases(connection, name)
    outlast_leases()


def _delete(connection: Connection, version: Version) -> None:
    """A bundled model keeps a copy of a default that it uses, so the default can be deleted."""
    for holder in holders_of(connection, Held.MODEL, version.model):
        owner = resolve(connection, holder.name) if holder.kind == "model" else None
        if owner is None or owner.origin != Origin.BUNDLED:
            continue
        for role in _COPIED_ROLES:
            name = f"{owner.name}.{role}"
            if owner.dependencies.get(role) == version.model and version.name != name:
                copy = register(connection, name, content_of(version), Origin.BUNDLED, None)
                versions.replace_dependency(connection, owner, role, copy.model)
    refuse_if_held(connection, Held.MODEL, version.model)
    versions.delete_version(connection, version)


def _describe(connection: Connection, name: str) -> Model:
    return Model(name, aliases_of(connection, name), versions.versions_of(connection, name))


def _existing(connection: Connection, name: str) -> Model:
    model = _describe(connection, name)
    if not model.versions:
        raise unknown_model(name)
    return model
